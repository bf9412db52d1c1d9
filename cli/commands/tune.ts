import { once } from "node:events";
import { basename } from "node:path";
import type { Command } from "commander";
import { serveTuning } from "../../ui/tune/server.js";
import { TunedFile } from "../../ui/tune/tuned-file.js";
import { resolveModelPath } from "../bundled.js";
import { loadModelData } from "../load.js";
import { addressOf, announcement, HOST_HELP, PORT_HELP, portNumber } from "../pages/address.js";
import { printable } from "../terminal/text.js";

async function runTuning(argument: string, flags: { port?: number; host?: string }): Promise<void> {
  // For its warnings, and its refusal of a compiled controller.
  loadModelData(argument);
  const source = resolveModelPath(argument);
  const isBundled = source !== argument;
  const address = addressOf(flags.host, flags.port);
  const server = await serveTuning(
    new TunedFile(source, isBundled ? basename(source) : source),
    address,
    (path, values) => {
      const changes = Object.entries(values).map(([name, value]) => `${name} = ${value ?? "none"}`);
      console.error(printable([`saved ${path}`, changes.join(", ")].filter(Boolean).join(": ")));
    },
  );
  console.error([...announcement(address, server.url), "open it in a browser; Ctrl-C ends"].join("\n"));
  await Promise.race([once(process, "SIGINT"), once(process, "SIGTERM")]);
  server.close();
}

export function register(program: Command): void {
  program
    .command("tune")
    .description("serve a page that flies the scenario as you move the weights, and saves them to the model")
    .argument("<model>", "a model file, or a bundled model such as aircraft, which is saved to the current folder")
    .option("--port <number>", PORT_HELP, portNumber)
    .option("--host <address>", HOST_HELP)
    .action(runTuning);
}
