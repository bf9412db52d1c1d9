// The serial link on real pseudo-terminals, with the protocol page's own examples.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { SerialPort } from "serialport";
import { describe, expect, it, onTestFinished } from "vitest";
import { compile } from "../../offline/compile.js";
import { readDataFile } from "../../offline/files/read.js";
import { formatFingerprint, layoutOf } from "../../src/links/layout.js";
import { BinaryDeviceCodec } from "../../src/links/serial/binary.js";
import { stuff } from "../../src/links/serial/cobs.js";
import { ControlLoop } from "../../src/loop/control-loop.js";
import { until } from "../links/support/processes.js";
import { serialCable } from "../links/support/wires.js";
import { PROJECT } from "../support/cli.js";
import { findTool } from "../support/tools.js";

const socat = findTool("socat", "the serial link's port");
const PAGE = readFileSync(join(PROJECT, "docs/serial-protocol.md"), "utf8");
const aircraft = compile(readDataFile(join(PROJECT, "models/aircraft.json")));
const layout = layoutOf(aircraft.model);

const linesOf = (label: string) => [...PAGE.matchAll(new RegExp(`^${label} {2,}(.+)$`, "gm"))].map(([, text]) => text);
const bytesOf = (label: string) => linesOf(label).map((text) => Buffer.from(text.replaceAll(" ", ""), "hex"));

function listen(link: string, options = {}) {
  const notices: string[] = [];
  const loop = new ControlLoop(aircraft, { link, timeout: 0, onNotice: (text) => notices.push(text), ...options });
  const ended = loop.run();
  const stop = () => (loop.stop(), ended);
  onTestFinished(async () => void (await stop()));
  return { notices, stop, says: (text: string) => until(() => notices.find((notice) => notice.includes(text))) };
}

/** Sends bytes as the device, again and again, and gives the first message that comes back. */
async function ask(path: string, bytes: Buffer | string) {
  const port = new SerialPort({ path, baudRate: 115200 }).on("error", () => {});
  await once(port, "open");
  let answer = Buffer.alloc(0);
  port.on("data", (chunk) => (answer = Buffer.concat([answer, chunk])));
  port.write(bytes);
  const repeater = setInterval(() => port.write(bytes), 300);
  const length = await until(() => answer.indexOf(typeof bytes === "string" ? 10 : 0, 1) + 1);
  clearInterval(repeater);
  await new Promise((done) => port.close(done));
  return answer.subarray(0, length);
}

async function exchange(query: string, bytes: Buffer | string) {
  const { host, board } = await serialCable(socat);
  const { notices, says } = listen(`serial:${host}?${query}`);
  await says("ready for measurements");
  return { answer: await ask(board, bytes), notices };
}

describe.skipIf(!socat)("the protocol page, with the bundled aircraft", () => {
  it("has its fingerprint", () => {
    expect(PAGE).toContain(`\`${formatFingerprint(layout.fingerprint)}\`, from:\n\n\`\`\`\n${layout.text}\n`);
  });

  it("has the frames that the controller takes and gives", async () => {
    const wires = bytesOf("wire");
    expect(bytesOf("frame").map(stuff)).toEqual(wires);
    expect((await exchange("", wires[0])).answer).toEqual(wires[1]);
  });

  it.each(linesOf("device").map((line, i) => [line, linesOf("controller")[i]]))(
    "has %s answered with %s",
    async (line, answer) => {
      const given = `${(await exchange("format=text", `${line}\n`)).answer}`.split(",");
      expect(given.map(Number)).toEqual(answer.split(",").map((text) => expect.closeTo(Number(text), 9)));
    },
  );
});

describe.skipIf(!socat)("the port", () => {
  it("warns of the baud rate by the frames that really pass", async () => {
    // The page's 41 + 39 bytes need 16,000 baud. Doubles and a whole plan, 55 + 183 bytes, need 47,600.
    expect((await exchange("baud=38400", bytesOf("wire")[0])).notices.join()).not.toContain("too slow");
    const doubles = new BinaryDeviceCodec(layout).encode({ seq: 0, readings: [0, 0, 0, 0] });
    expect((await exchange("baud=38400", doubles)).notices.join()).toMatch(/238 bytes.*baud=115200.*plan=1/);
  });

  it.runIf(process.platform === "linux")("leaves DTR up on closing only with reset=false", async () => {
    const { host } = await serialCable(socat);
    for (const [reset, flag] of [
      [true, "hupcl"],
      [false, "-hupcl"],
      [true, "hupcl"],
    ]) {
      const { says, stop } = listen(`serial:${host}?reset=${reset}&baud=250000`);
      await says("ready for measurements");
      await stop();
      expect(execFileSync("stty", ["-F", host, "-a"], { encoding: "utf8" }).split(/\s/)).toContain(flag);
    }
  });

  it("is waited for with --wait, if it is not there yet", async () => {
    const { host, board, plug, unplug } = await serialCable(socat);
    await unplug();
    const { says } = listen(`serial:${host}`, { wait: 60 });
    await says("does not exist");
    await plug();
    expect(await ask(board, bytesOf("wire")[0])).toEqual(bytesOf("wire")[1]);
  });
});
