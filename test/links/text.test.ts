import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { checkMeasurement } from "../../src/links/check.js";
import { Drop } from "../../src/links/link.js";
import { TextControllerCodec, TextDeviceCodec } from "../../src/links/serial/text.js";
import { decodeAll } from "./support/decode.js";
import { aircraft, layoutFor, tanks } from "./support/models.js";

const [states, outputs] = [layoutFor(aircraft()), layoutFor(tanks())];

/** The measurements that would reach the controller, and the kinds of what would not. */
function read(layout, ...chunks) {
  const { messages, drops } = decodeAll(new TextControllerCodec(layout), chunks);
  const checked = messages.map(({ measurement }) => checkMeasurement(layout, measurement));
  return [...drops, ...checked.map((result) => (result instanceof Drop ? result.kind : result))];
}

describe("a line from the device", () => {
  it.each(["\n", "\r\n", "\r"])("may end with %j and be split at every byte", (end) => {
    const text = `5, 1.5,-2e-3 ,+.5,7.${end}6,1,2,3,4${end}`;
    for (let at = 0; at <= text.length; at++) {
      expect(read(states, text.slice(0, at), text.slice(at))).toEqual([
        { seq: 5, readings: [1.5, -0.002, 0.5, 7] },
        { seq: 6, readings: [1, 2, 3, 4] },
      ]);
    }
  });

  it.each([
    ["booting v1.2", "malformed"],
    ["42", "malformed"],
    ["-1,1,2,3,4", "malformed"],
    ["1.5,1,2,3,4", "malformed"],
    ["1,0x10,2,3,4", "malformed"],
    ["1,1,2,3,4 ok", "malformed"],
    ["1,1,2,3,4;0,0;0", "malformed"],
    ["1,1,2,3", "wrong-length"],
    ["1,1,2,3,4,5,6", "wrong-length"],
    ["1,1,2,3,4;5", "wrong-length"],
    ["1,1,,3,4", "non-finite"],
    ["1,nan,2,3,4", "non-finite"],
    ["1,1e999,2,3,4", "non-finite"],
    ["1,1,2,3,4;inf,0", "non-finite"],
    ["1,".repeat(5000), "oversized"],
  ])("%.20s is dropped as %s", (line, kind) => expect(read(states, `${line}\n`)).toEqual([kind]));

  it.each(["", "nan", "-NaN", "inf", "ovf", "1e999"])("has %j as a missing reading for an estimator", (field) => {
    expect(read(outputs, `3,${field},12\n`)).toEqual([{ seq: 3, readings: [NaN, 12] }]);
  });

  it("has disturbances after the readings, and the applied input after a semicolon", () => {
    expect(read(outputs, "3,11,12,2;4,5\n")).toEqual([
      { seq: 3, readings: [11, 12], disturbances: [2], applied: [4, 5] },
    ]);
  });

  it("is found again after any noise, and whatever passes is usable", () => {
    const lookalike = fc.string({ unit: fc.constantFrom(..."0123456789,,,,;.e-+ nai\n"), size: "large" });
    const property = fc.property(fc.oneof(fc.uint8Array({ size: "large" }), lookalike), (noise) => {
      const passed = read(states, noise, "\n9,1,2,3,4\n").filter((result) => typeof result !== "string");
      expect(passed.at(-1)).toEqual({ seq: 9, readings: [1, 2, 3, 4] });
      for (const { readings } of passed) expect(readings.filter(Number.isFinite)).toHaveLength(4);
      expect(() => decodeAll(new TextDeviceCodec(states), [noise, "\n"])).not.toThrow();
    });
    fc.assert(property, { seed: 4, numRuns: 2000 });
  });
});

describe("marked lines", () => {
  const first = { seq: 5, readings: [1, 2, 3, 4] };

  it("are the only measurements, once one has come", () => {
    expect(read(states, "@5,1,2,3,4\n6,9,9,9,9\n")).toEqual(["malformed", first]);
  });

  it("may follow debug output that has no line end", () => {
    expect(read(states, "ticks 7,8@5,1,2,3,4\n")).toEqual([first]);
  });

  it("are not assumed of a sketch whose debug output has an @", () => {
    expect(read(states, "@boot\nclock@16,0\n5,1,2,3,4\n")).toEqual(["malformed", "wrong-length", first]);
  });

  it("can be demanded from the start", () => {
    const line = new TextDeviceCodec(states, false, true).encode(first);
    const { drops, messages } = decodeAll(new TextControllerCodec(states, true), ["0,9,9,9,9\n", line]);
    expect([drops, messages]).toEqual([["malformed"], [{ measurement: first }]]);
  });
});

it("a line says manual after its last semicolon", () => {
  const line = new TextDeviceCodec(states, true).encode({
    seq: 5,
    readings: [1, 2, 3, 4],
    applied: [7, 8],
    manual: true,
  });
  expect(line.toString()).toBe("5,1,2,3,4;7,8;manual\n");
  expect(decodeAll(new TextControllerCodec(states), [line, "6,1,2,3,4; manual\n"]).messages).toEqual([
    { measurement: { seq: 5, readings: [1, 2, 3, 4], applied: [7, 8], manual: true } },
    { measurement: { seq: 6, readings: [1, 2, 3, 4], manual: true } },
  ]);
});

describe("the lines that Trimtab writes", () => {
  it("keep every bit of a command", () => {
    const value = fc.double({ noNaN: true, noDefaultInfinity: true }).map((x) => x + 0);
    const property = fc.property(fc.tuple(value, value), (u) => {
      const line = new TextControllerCodec(states).encode({ seq: 8, status: "solved", plan: [u, [0, 0]] });
      expect(line.toString()).toMatch(/^8,[^,]{1,25},[^,]{1,25}\n$/);
      expect(decodeAll(new TextDeviceCodec(states), [line]).messages[0].plan[0]).toEqual(u);
    });
    fc.assert(property, { seed: 5 });
  });

  it("have the applied input only on request", () => {
    const measurement = { seq: 1, readings: [11, 12], disturbances: [2], applied: [3, 4] };
    expect(new TextDeviceCodec(outputs).encode(measurement).toString()).toBe("1,11,12,2\n");
    expect(new TextDeviceCodec(outputs, true).encode(measurement).toString()).toBe("1,11,12,2;3,4\n");
  });
});
