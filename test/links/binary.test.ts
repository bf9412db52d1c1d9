import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { BinaryControllerCodec, BinaryDeviceCodec } from "../../src/links/serial/binary.js";
import { stuff, stuffedLength, unstuff } from "../../src/links/serial/cobs.js";
import { Mismatch } from "../../src/links/serial/codec.js";
import { decodeFrame, encodeFrame } from "../../src/links/serial/frame.js";
import { decodeAll } from "./support/decode.js";
import { aircraft, layoutFor, tanks } from "./support/models.js";

const layout = layoutFor(aircraft());
const controller = () => new BinaryControllerCodec(layout);
const device = () => new BinaryDeviceCodec(layout);
const measurement = { seq: 300, session: 9, readings: [0, -1.5, 1e-300, Math.PI], applied: [0, 25] };
const command = {
  seq: 300,
  session: 9,
  status: "infeasible" as const,
  plan: [
    [1, 2],
    [0, -0.1],
  ],
};
const hex = (text: string) => Buffer.from(text.replaceAll(" ", ""), "hex");
const SEEDED = { seed: 3, numRuns: 2000 };

describe("version 1, as first released", () => {
  const fixture = JSON.parse(readFileSync(new URL("../fixtures/links/frames-v1.json", import.meta.url), "utf8"));

  it("has its fingerprint", () => {
    expect(layout).toMatchObject({ text: fixture.layout, fingerprint: Number(fixture.fingerprint) });
  });

  it("reads its measurement, and answers in its precision and plan length", () => {
    const codec = controller();
    expect(decodeAll(codec, [hex(fixture.measurement)]).messages).toEqual([
      { measurement: { seq: 7, readings: [0, 0.5, 0, 10] } },
    ]);
    const plan = [
      [-25, 25],
      [15.5, 25],
      [3, 3],
    ];
    expect(codec.encode({ seq: 7, status: "solved", plan })).toEqual(hex(fixture.command));
  });
});

describe("byte stuffing", () => {
  it("round-trips with no zero inside, around every block boundary", () => {
    for (let length = 0; length < 520; length++) {
      for (const tail of [[], [0], [0, 7]]) {
        const bytes = Buffer.from([...Array(length).fill(1), ...tail]);
        const wire = stuff(bytes);
        expect(wire.indexOf(0, 1)).toBe(wire.length - 1);
        expect(wire.length).toBeLessThanOrEqual(stuffedLength(bytes.length));
        expect(unstuff(wire.subarray(1, -1))?.equals(bytes)).toBe(true);
      }
    }
  });
});

describe.each([
  ["measurements", controller, device().encode(measurement), { measurement }],
  ["commands", device, controller().encode(command), command],
])("the decoder of %s", (_, decoder, wire, message) => {
  it("decodes frames split at every byte", () => {
    const two = Buffer.concat([wire, wire]);
    for (let at = 0; at <= two.length; at++) {
      expect(decodeAll(decoder(), [two.subarray(0, at), two.subarray(at)])).toEqual({
        drops: [],
        messages: [message, message],
      });
    }
    expect(
      decodeAll(
        decoder(),
        [...wire].map((byte) => Buffer.of(byte)),
      ).messages,
    ).toEqual([message]);
  });

  it("accepts no frame with any one byte changed, and decodes the next", () => {
    for (let at = 1; at < wire.length - 1; at++) {
      for (let flip = 1; flip < 256; flip++) {
        const damaged = Buffer.from(wire);
        damaged[at] ^= flip;
        expect(decodeAll(decoder(), [damaged, wire]).messages.length).toBe(1);
      }
    }
  });

  it("makes nothing but the original of a frame with bytes cut, added or changed", () => {
    const edit = fc.record({ at: fc.nat(wire.length), cut: fc.nat(4), add: fc.array(fc.nat(255), { maxLength: 4 }) });
    const property = fc.property(fc.array(edit, { minLength: 1, maxLength: 5 }), (edits) => {
      const bytes = [...wire];
      for (const { at, cut, add } of edits) bytes.splice(at, cut, ...add);
      const { messages } = decodeAll(decoder(), [Buffer.from(bytes), wire]);
      const intact = Buffer.of(0, ...bytes, 0).includes(wire);
      expect(messages).toEqual(intact ? [message, message] : [message]);
    });
    fc.assert(property, SEEDED);
  });

  it("finds its way back after any noise", () => {
    const property = fc.property(fc.uint8Array({ maxLength: 6000, size: "max" }), (noise) => {
      expect(decodeAll(decoder(), [noise, wire]).messages).toEqual([message]);
    });
    fc.assert(property, { ...SEEDED, numRuns: 200 });
  });

  it("survives any frame whose checksum is right", () => {
    const frame = fc.record({
      kind: fc.nat(4),
      flags: fc.nat(255),
      detail: fc.nat(255),
      body: fc.uint8Array({ maxLength: 64, size: "max" }),
    });
    const property = fc.property(frame, ({ body, ...header }) => {
      const bytes = encodeFrame({
        version: 1,
        fingerprint: layout.fingerprint,
        session: 0,
        seq: 1,
        body: Buffer.from(body),
        ...header,
      });
      const { drops, messages } = decodeAll(decoder(), [bytes]);
      expect(drops.length + messages.length).toBe(1);
    });
    fc.assert(property, SEEDED);
  });

  it("keeps none of an endless frame, and reports it once", () => {
    const block = Buffer.alloc(1 << 16, 0x55);
    expect(decoder().capacity).toBe(4096);
    expect(decodeAll(decoder(), [...Array(100).fill(block), wire])).toEqual({
      drops: ["oversized"],
      messages: [message],
    });
  });
});

describe("frames", () => {
  it("carry missing readings, disturbances and the applied input", () => {
    const layout = layoutFor(tanks());
    const sent = { seq: 2 ** 32 - 1, readings: [NaN, 12], disturbances: [2], applied: [3, 4] };
    const { messages } = decodeAll(new BinaryControllerCodec(layout), [new BinaryDeviceCodec(layout).encode(sent)]);
    expect(messages).toEqual([{ measurement: sent }]);
  });

  it("say that the device is in manual with flag 8", () => {
    const wire = device().encode({ ...measurement, manual: true });
    expect(decodeFrame(wire.subarray(1, -1))).toMatchObject({ flags: 4 + 8 });
    expect(decodeAll(controller(), [wire]).messages).toEqual([{ measurement: { ...measurement, manual: true } }]);
  });

  it("of the wrong length are dropped", () => {
    expect(decodeAll(controller(), [device().encode({ seq: 0, readings: [1, 2, 3] })]).drops).toEqual(["wrong-length"]);
    expect(decodeAll(device(), [controller().encode({ ...command, plan: [[1, 2, 3]] })]).drops).toEqual([
      "wrong-length",
    ]);
  });

  it("of a later version are refused as such", () => {
    const frame = decodeFrame(device().encode(measurement).subarray(1, -1));
    const [refusal] = decodeAll(controller(), [encodeFrame({ ...frame, version: 2 })]).messages;
    expect(refusal).toBeInstanceOf(Mismatch);
    expect(refusal.message).toContain("version 2");
  });
});

describe("the fingerprint", () => {
  const { inputs, states } = aircraft();
  it.each([
    { sampleTime: 0.02 },
    { delay: 1 },
    { inputs: inputs.toReversed() },
    { inputs: inputs.map((input) => ({ ...input, unit: "rad" })) },
    { states: states.toReversed() },
    { estimator: { processNoise: 1, measurementNoise: 1 } },
  ])("changes with %j", (change) => expect(layoutFor(aircraft(change)).fingerprint).not.toBe(layout.fingerprint));

  it("stays when the model is only tuned", () => {
    const tuned = aircraft({ name: "other", horizon: 30, weights: { state: 1, input: 1 } });
    expect(layoutFor(tuned).fingerprint).toBe(layout.fingerprint);
  });
});
