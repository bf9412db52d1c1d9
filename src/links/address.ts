// Link URLs. Errors never repeat the URL, which may hold a password.
import { InputError } from "../errors.js";

export interface SerialAddress {
  kind: "serial";
  name: string;
  path: string;
  baud: number;
  format: "binary" | "text";
  /** The most plan steps in a binary command. */
  plan?: number;
  /** Whether closing the port drops DTR, so that the next opening resets an Arduino. */
  reset: boolean;
  /** Whether a simulated plant adds its applied input to text lines. */
  applied: boolean;
  /** Whether text measurements must start with a mark, which tells them from debug output. */
  marked: boolean;
}

export interface MqttAddress {
  kind: "mqtt";
  name: string;
  secure: boolean;
  host: string;
  port: number;
  prefix: string;
  username?: string;
  password?: string;
  /** The most plan steps in a command, and the significant digits of its values. */
  plan?: number;
  digits?: number;
  files: { ca?: string; cert?: string; key?: string; passwordFile?: string };
}

const EXAMPLES = "serial:/dev/ttyACM0?baud=115200 or mqtt://localhost:1883/rig1";
const DEFAULT_BAUD = 115200;
const MAX_BAUD = 100_000_000;
export const MAX_PLAN_STEPS = 255;
/** From about a float's to all of a double's. */
const DIGITS = { least: 6, most: 17 };

function refuse(problem: string): never {
  throw new InputError(`link: ${problem}`);
}

function unescape(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return refuse("a % must start an escape such as %20; write %25 for the sign itself");
  }
}

/** Not URLSearchParams, which would read a + in a file's name as a space. */
function parseOptions(query: string, known: string[]): Partial<Record<string, string>> {
  const pairs = query.split("&").filter(Boolean);
  return Object.fromEntries(
    pairs.map((pair) => {
      const [key, ...value] = pair.split("=");
      if (!known.includes(key)) refuse(`"${key}" is not an option of this link; it has ${known.join(", ")}`);
      return [key, unescape(value.join("="))];
    }),
  );
}

function wholeNumber(key: string, text: string, max: number, min = 1): number {
  if (!/^[1-9]\d*$/.test(text) || Number(text) > max || Number(text) < min) {
    refuse(`${key} must be a whole number from ${min} to ${max}`);
  }
  return Number(text);
}

function oneOf<Choice extends string>(key: string, text: string, choices: Choice[]): Choice {
  return choices.find((choice) => choice === text) ?? refuse(`${key} must be ${choices.join(" or ")}`);
}

function parseSerial(rest: string): SerialAddress {
  const [place, ...query] = rest.split("?");
  const path = place.replace(/^\/\/(?!\.)/, "");
  if (!path) refuse("the serial port's path is missing, as in serial:/dev/ttyACM0 or serial:COM3");
  const options = parseOptions(query.join("&"), ["baud", "format", "plan", "reset", "applied", "marked"]);
  return {
    kind: "serial",
    name: `serial:${path}`,
    path,
    baud: options.baud === undefined ? DEFAULT_BAUD : wholeNumber("baud", options.baud, MAX_BAUD),
    format: oneOf("format", options.format ?? "binary", ["binary", "text"]),
    plan: options.plan === undefined ? undefined : wholeNumber("plan", options.plan, MAX_PLAN_STEPS),
    reset: oneOf("reset", options.reset ?? "true", ["true", "false"]) === "true",
    applied: oneOf("applied", options.applied ?? "false", ["true", "false"]) === "true",
    marked: oneOf("marked", options.marked ?? "false", ["true", "false"]) === "true",
  };
}

function parseMqtt(text: string): MqttAddress {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url?.hostname) refuse("an MQTT link is written mqtt://HOST:PORT/PREFIX");
  const prefix = unescape(url.pathname).replace(/^\/|\/+$/g, "");
  if (!prefix) refuse("the topic prefix is missing, as in mqtt://localhost:1883/rig1");
  if (text.includes("#") || /^\$|[+#\p{Cc}]/u.test(prefix)) {
    refuse("the topic prefix cannot hold +, # or control characters, nor start with $");
  }
  const secure = url.protocol === "mqtts:";
  const known = ["ca", "cert", "key", "passwordFile", "plan", "digits"];
  const { plan, digits, ...files } = parseOptions(url.search.slice(1), known);
  if (!secure && (files.ca ?? files.cert ?? files.key) !== undefined) refuse("ca, cert and key need mqtts://");
  if ((files.cert === undefined) !== (files.key === undefined)) refuse("give cert and key together");
  const port = url.port ? Number(url.port) : secure ? 8883 : 1883;
  return {
    kind: "mqtt",
    name: `${url.protocol}//${url.hostname}:${port}/${prefix}`,
    secure,
    host: url.hostname.replace(/^\[|\]$/g, ""),
    port,
    prefix,
    username: unescape(url.username) || undefined,
    password: unescape(url.password) || undefined,
    plan: plan === undefined ? undefined : wholeNumber("plan", plan, MAX_PLAN_STEPS),
    digits: digits === undefined ? undefined : wholeNumber("digits", digits, DIGITS.most, DIGITS.least),
    files,
  };
}

export function parseAddress(url: string): SerialAddress | MqttAddress {
  if (/^serial:/i.test(url)) return parseSerial(url.slice("serial:".length));
  if (/^mqtts?:/i.test(url)) return parseMqtt(url);
  return refuse(`it must start with serial:, mqtt:// or mqtts://, as in ${EXAMPLES}`);
}
