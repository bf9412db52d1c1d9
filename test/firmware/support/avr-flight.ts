// A sketch on an emulated AVR, between the simulated plant and a real control loop on a pseudo-terminal.
import { readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { expect } from "vitest";
import { ControlLoop } from "../../../src/loop/control-loop.js";
import { SimulatedPlant } from "../../../src/plant/plant.js";
import { PROBE } from "../../support/avr/arduino.js";

/** Of a long sample, only this much is emulated. */
const EMULATED_MICROSECONDS = 70_000;

const floats = (data: Buffer) => Array.from({ length: data.length / 4 }, (_, i) => data.readFloatLE(4 * i));

/** Fills in a sketch's functions as its user would, and gives loop() other work. */
export function wireUp(folder: string, model, workMicroseconds: number, bodies: Record<string, string> = {}) {
  const path = join(folder, `${basename(folder)}.ino`);
  const skipped = Math.max(0, Math.round(1e6 * model.sampleTime) - EMULATED_MICROSECONDS);
  const sense = `const uint32_t now = micros(); probeEvent('S', &now, 4); sampled = true;`;
  const filled = {
    readSensors: `(float *y) { ${sense} probeRead(y, 4 * TRIMTAB_MODEL_READINGS); }`,
    readSensor: `(int i) { if (i == 0) { ${sense} } float y; probeRead(&y, 4); return y; }`,
    readDisturbances: "(float *d) { probeRead(d, 4 * TRIMTAB_MODEL_DISTURBANCES); }",
    applyInput: `(const float *u) { probeEvent('A', u, ${4 * model.inputs.length}); }`,
    ...bodies,
  };
  let text = readFileSync(path, "utf8");
  for (const [name, body] of Object.entries(filled)) {
    text = text.replace(new RegExp(`(static \\w+ ${name})\\(.*?\\{.*?\\}`, "s"), `$1${body}`);
  }
  text = text.replace("NULL, 0, NULL)", "NULL, 0, initialInput)");
  const globals = `static bool sampled;\nstatic const float initialInput[] = {${model.scenario.initialInput}};`;
  const skip = skipped > 0 ? `if (sampled) skipAhead(${skipped}ul); sampled = false;` : "";
  const work = `void loop() {\n  otherWork(${workMicroseconds}); ${skip}`;
  writeFileSync(path, `#include "${PROBE}"\n${globals}\n${text.replace("void loop() {", work)}`);
}

/** For each sample: the input that the board ended it on, the command that it was sent, and their times. */
export async function flyOnAvr(arduino, firmware, compiled, { baud = 115200, format = "binary", steps, query = "" }) {
  const chip = arduino.run(firmware, [baud, format]);
  const link = `serial:${(await chip.next()).data}?baud=${baud}&format=${format}${query}`;
  const [rows, notices, samples] = [[], [], []];
  const listeners = { onSample: (row) => rows.push(row), onNotice: (text) => notices.push(text) };
  const loop = new ControlLoop(compiled, { link, scenario: true, steps, timeout: 0, ...listeners });
  const ended = loop.run();
  await expect.poll(() => notices, { timeout: 60_000 }).toContain("ready for measurements");
  const plant = new SimulatedPlant(compiled.model);
  for (let sample; ;) {
    const { kind, microseconds, data } = await chip.next();
    if (kind === "A" && sample) Object.assign(sample, { input: floats(data), latency: microseconds - sample.began });
    if (kind !== "S") continue;
    if (sample) plant.advance(sample.input, { delayed: false });
    if (samples.length === steps) break;
    samples.push(
      (sample = { began: microseconds, clock: data.readUInt32LE(), input: sample?.input ?? [...plant.appliedInput] }),
    );
    chip.send([...plant.measurement, ...plant.disturbance]);
  }
  return { samples, rows, notices, summary: await ended, stack: chip.stack };
}
