import { describe, expect, it } from "vitest";
import { InputError } from "../../src/errors.js";
import { parseAddress } from "../../src/links/address.js";

describe("a link's URL", () => {
  it.each([
    ["serial:/dev/ttyACM0", { path: "/dev/ttyACM0", baud: 115200, format: "binary" }],
    ["serial:///dev/ttyACM0?baud=9600&format=text", { path: "/dev/ttyACM0", baud: 9600, format: "text" }],
    ["serial://COM3?plan=4", { path: "COM3", plan: 4 }],
    ["mqtt://localhost/lab/rig 1/", { host: "localhost", port: 1883, prefix: "lab/rig 1", secure: false }],
    ["mqtts://[::1]/é?ca=a+b.pem", { host: "::1", port: 8883, prefix: "é", files: { ca: "a+b.pem" } }],
    ["mqtt://me:p%40ss@localhost:1/r", { username: "me", password: "p@ss", name: "mqtt://localhost:1/r" }],
  ])("%s is read", (url, expected) => expect(parseAddress(url)).toMatchObject(expected));

  it.each([
    ["/dev/ttyACM0", "must start with serial:"],
    ["serial:", "path is missing"],
    ["serial:x?baud=fast", "baud must be a whole number"],
    ["serial:x?baudrate=9600", "it has baud"],
    ["serial:x?format=json", "binary or text"],
    ["mqtt://me:secret@localhost", "prefix is missing"],
    ["mqtt://me:secret@localhost/rigs/#", "cannot hold"],
    ["mqtt://localhost/rigs/+", "cannot hold"],
    ["mqtt://me:secret@localhost:99999/r", "mqtt://HOST:PORT/PREFIX"],
    ["mqtt://localhost/r?password=secret", "passwordFile"],
    ["mqtt://localhost/r?ca=ca.pem", "need mqtts://"],
    ["mqtts://localhost/r?cert=c.pem", "together"],
  ])("%s is refused, with no secret shown", (url, mend) => {
    expect(() => parseAddress(url)).toThrow(InputError);
    expect(() => parseAddress(url)).toThrow(mend);
    expect(() => parseAddress(url)).not.toThrow("secret");
  });
});
