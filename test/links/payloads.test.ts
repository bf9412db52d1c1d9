import { describe, expect, it } from "vitest";
import { checkMeasurement } from "../../src/links/check.js";
import { Drop } from "../../src/links/link.js";
import { decodeCommand, decodeMeasurement, encodeCommand } from "../../src/links/mqtt/payloads.js";
import { aircraft, layoutFor, tanks } from "./support/models.js";

const [states, outputs] = [layoutFor(aircraft()), layoutFor(tanks())];

function read(layout, text: string) {
  const decoded = decodeMeasurement(Buffer.from(text), layout);
  const checked = decoded instanceof Drop ? decoded : checkMeasurement(layout, decoded.measurement);
  return checked instanceof Drop ? checked.kind : checked;
}

describe("a measurement", () => {
  it("needs only seq and x, and may have keys of its own", () => {
    expect(read(states, '{"seq":0,"x":[1,2,3,4],"millis":77}')).toEqual({ seq: 0, readings: [1, 2, 3, 4] });
  });

  it("carries outputs with gaps, disturbances, the applied input and a session", () => {
    const expected = { seq: 4, readings: [NaN, NaN], disturbances: [2], applied: [3, 4], session: 8 };
    expect(read(outputs, '{"seq":4,"y":[null,1e999],"d":[2],"u":[3,4],"session":8}')).toEqual(expected);
  });

  it.each([
    ["", "malformed"],
    ["null", "malformed"],
    ['{"seq":0,"x":[1,2,3', "malformed"],
    ['{"x":[1,2,3,4]}', "malformed"],
    ['{"seq":-1,"x":[1,2,3,4]}', "malformed"],
    ['{"seq":"1","x":[1,2,3,4]}', "malformed"],
    ['{"seq":1,"x":[1,2,3,"4"]}', "malformed"],
    ['{"seq":1,"y":[1,2,3,4]}', "malformed"],
    ['{"seq":1,"x":[1,2,3]}', "wrong-length"],
    ['{"seq":1,"x":[1,2,3,4],"d":[1]}', "wrong-length"],
    ['{"seq":1,"x":[1,2,3,null]}', "non-finite"],
    ['{"seq":1,"x":[1,2,3,1e999]}', "non-finite"],
  ])("%s is dropped as %s", (text, kind) => expect(read(states, text)).toBe(kind));

  it("is dropped unread when it is huge, and safely when it is deep", () => {
    expect(read(states, `{"seq":1,"x":[1,2,3,4],"pad":"${"a".repeat(1 << 20)}"}`)).toBe("oversized");
    expect(read(states, `{"seq":1,"x":${"[".repeat(5000)}${"]".repeat(5000)}}`)).toBe("malformed");
  });
});

describe("a command", () => {
  it("has its plan start with u", () => {
    const payload = encodeCommand({
      seq: 2,
      status: "solved",
      plan: [
        [1, 2],
        [3, 4],
      ],
    });
    expect(payload.toString()).toBe('{"seq":2,"u":[1,2],"status":"solved","plan":[[1,2],[3,4]]}');
  });

  it("can be cut to a few steps and digits", () => {
    const command = { seq: 2, status: "solved" as const, plan: [[1 / 3], [2e-7 / 3], [5]] };
    expect(JSON.parse(encodeCommand(command, 2, 6).toString())).toMatchObject({
      u: [0.333333],
      plan: [[0.333333], [6.66667e-8]],
    });
  });

  it("is taken with no plan, or a status from a later release", () => {
    expect(decodeCommand(Buffer.from('{"seq":2,"u":[1,2],"status":"new"}'))).toEqual({
      seq: 2,
      status: "unknown",
      plan: [[1, 2]],
    });
  });
});
