#!/usr/bin/env node
import { readdirSync, readFileSync } from "node:fs";
import { Command, CommanderError } from "commander";
import { InputError } from "../src/errors.js";

const EXIT_FAILED = 1;
const EXIT_BAD_INPUT = 2;

/** Each file in `commands/` is named for its command, and exports this. */
interface CommandModule {
  register(program: Command): void;
}

async function buildProgram(): Promise<Command> {
  const manifest = readFileSync(new URL("../../package.json", import.meta.url), "utf8");
  const { version, description } = JSON.parse(manifest) as { version: string; description: string };
  const program = new Command("trimtab").description(description).version(version).exitOverride();
  const folder = new URL("commands/", import.meta.url);
  const files = readdirSync(folder).filter((file) => file.endsWith(".js"));
  // Loading every command takes several times as long as loading the one that is asked for.
  const asked = files.filter((file) => file === `${process.argv[2]}.js`);
  const modules = (asked.length > 0 ? asked : files.sort()).map(
    (file) => import(new URL(file, folder).href) as Promise<CommandModule>,
  );
  for (const module of await Promise.all(modules)) module.register(program);
  return program;
}

function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT_BAD_INPUT;
  console.error(`trimtab: ${error instanceof Error ? error.message : String(error)}`);
  if (process.env.TRIMTAB_DEBUG) console.error(error);
  return error instanceof InputError ? EXIT_BAD_INPUT : EXIT_FAILED;
}

// A reader such as `head` may close the pipe early, which is no failure.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") process.exitCode = report(error);
});

try {
  await (await buildProgram()).parseAsync();
} catch (error) {
  process.exitCode = report(error);
}
