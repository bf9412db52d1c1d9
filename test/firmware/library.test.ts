// The C library on the host, under the sanitizers, against the controller's own codec.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { BinaryControllerCodec } from "../../src/links/serial/binary.js";
import { encodeFrame } from "../../src/links/serial/frame.js";
import { decodeAll } from "../links/support/decode.js";
import { aircraft, layoutFor, tanks } from "../links/support/models.js";
import { PLAYBACK_CASES } from "../loop/support/playback-cases.js";
import { PROJECT } from "../support/cli.js";
import { STRICT_C99 } from "../support/cortex-m/board.js";
import { findTool } from "../support/tools.js";
import { writeLibrary } from "./support/library.js";

const gcc = findTool("gcc", "the device library on the host");
const SESSION = 77;
const lag = (changes = {}) => ({
  sampleTime: 0.1,
  horizon: 3,
  plant: { time: "discrete", A: [[0.5]], B: [[1]] },
  inputs: [{ safe: -1 }],
  weights: { state: 1, input: 1 },
  ...changes,
});

function build(model, flags: string[] = []) {
  const { folder, sources } = writeLibrary(model, flags);
  const program = join(folder, "harness");
  const checks = [
    "-Wconversion",
    "-Wshadow",
    "-Wdouble-promotion",
    "-fsanitize=address,undefined",
    "-fno-sanitize-recover",
  ];
  execFileSync(gcc, [
    ...STRICT_C99,
    ...checks,
    ...sources,
    join(PROJECT, "test/firmware/support/harness.c"),
    "-o",
    program,
  ]);
  const codec = new BinaryControllerCodec(layoutFor(model));
  /** Each step is "s", "p", or bytes to receive. */
  const run = (steps: (string | Uint8Array)[]) => {
    const input = steps
      .map((step) => (typeof step === "string" ? step : `r ${Buffer.from(step).toString("hex")}`))
      .join("\n");
    const lines = execFileSync(program, { input, encoding: "utf8" })
      .split("\n")
      .map((line) => line.split(" "));
    return {
      sent: lines.filter(([kind]) => kind === "sent").map(([, hex]) => Buffer.from(hex, "hex")),
      inputs: lines.filter(([kind]) => kind === "input").map(([, value]) => Number(value)),
    };
  };
  // The first measurement tells the codec which precision to answer in.
  const [{ measurement }] = decodeAll(codec, run(["s"]).sent).messages;
  const command = ({ plan, ...rest }) =>
    codec.encode({ seq: 0, session: SESSION, status: "solved", plan: plan.map((u) => [u].flat()), ...rest });
  return { run, command, measurement };
}

describe.skipIf(!gcc)("the device library", () => {
  it.each(PLAYBACK_CASES)("$name", ({ delay, samples, expected }) => {
    const { run, command } = build(lag({ delay }));
    expect(run(samples.flatMap((commands) => ["s", ...commands.map(command), "p"])).inputs).toEqual(expected);
  });

  it("sends readings, disturbances and the input that it had, in floats", () => {
    const [a, b, c] = [0.1, 0.2, 0.3].map(Math.fround);
    expect(build(tanks()).measurement).toEqual({
      seq: 0,
      session: SESSION,
      readings: [a, b],
      disturbances: [c],
      applied: [-2, -2],
    });
  });

  it("reports the input of the sample just ended", () => {
    const { run, command } = build(lag());
    const { sent } = run(["s", command({ plan: [5, 6] }), "s", "s", "s"]);
    const { messages } = decodeAll(new BinaryControllerCodec(layoutFor(lag())), sent);
    expect(messages.map(({ measurement: { seq, applied } }) => [seq, ...applied])).toEqual([
      [0, -2],
      [1, 5],
      [2, 6],
      [3, -1],
    ]);
  });

  it("stuffs long frames both ways, in doubles", () => {
    const A = Array.from({ length: 70 }, (_, i) => Array.from({ length: 70 }, (_, j) => (i === j ? 0.5 : 0)));
    const model = lag({ horizon: 80, plant: { time: "discrete", A, B: A.map(() => [1]) } });
    const { run, command, measurement } = build(model, ["--double", "--plan", "70"]);
    expect(measurement.readings).toEqual(A.map((_, i) => 0.1 * (i + 1)));
    const plan = Array.from({ length: 80 }, (_, i) => (i + 1) * Math.PI + 0.1);
    expect(run(["s", command({ plan }), ...Array(71).fill(["p", "s"]).flat()]).inputs).toEqual([
      ...plan.slice(0, 70),
      -1,
    ]);
  });

  it("takes no command that is damaged, not finite, or for another session", () => {
    const { run, command } = build(lag());
    const good = command({ plan: [5, 6, 7] });
    const damaged = [...Array(8 * good.length - 16).keys()].map((bit) =>
      good.map((byte, i) => (i === 1 + (bit >> 3) ? byte ^ (1 << (bit & 7)) : byte)),
    );
    const bad = [
      ...damaged,
      command({ plan: [5, NaN] }),
      command({ plan: [Infinity] }),
      command({ plan: [5], session: 78 }),
    ];
    expect(run(["s", ...bad, "p", good, "p"]).inputs).toEqual([-2, 5]);
  });

  it("stays in its memory under noise and under any frame with a right checksum, and recovers", () => {
    const { run, command } = build(lag());
    const header = { version: 1, fingerprint: layoutFor(lag()).fingerprint, session: SESSION, seq: 0 };
    const frame = fc
      .record({
        kind: fc.nat(3),
        flags: fc.nat(3),
        detail: fc.nat(255),
        body: fc.uint8Array({ maxLength: 60, size: "max" }),
      })
      .map(({ body, ...rest }) => encodeFrame({ ...header, ...rest, body: Buffer.from(body) }));
    const noise = fc.sample(fc.oneof(frame, fc.uint8Array({ minLength: 1, maxLength: 600, size: "max" })), {
      seed: 8,
      numRuns: 3000,
    });
    const { inputs } = run(["s", ...noise.flatMap((bytes) => [bytes, "p"]), command({ plan: [5] }), "p"]);
    expect(inputs.filter(Number.isFinite)).toHaveLength(3001);
    expect(inputs.at(-1)).toBe(5);
  });

  it("gives its model's name, however awkward, to a controller of another", () => {
    const name = 'é "*/ \\ ??/ 1';
    const { run } = build(lag({ name, inputs: [{ name: "*/ ??/", unit: "\\" }] }));
    const stranger = new BinaryControllerCodec(layoutFor(aircraft()));
    const [{ reply }] = decodeAll(stranger, run(["s"]).sent).messages;
    const [refusal] = decodeAll(stranger, run([reply]).sent).messages;
    expect(refusal.message).toContain(`built for "${name}"`);
  });
});
