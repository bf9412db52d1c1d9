// The examples in the docs, sent as they are written to the bundled models.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { loadController } from "../../cli/load.js";
import { until } from "../links/support/processes.js";
import { aedes, mosquitto, mqttClient } from "../links/support/wires.js";
import { PROJECT } from "../support/cli.js";
import { findTool } from "../support/tools.js";
import { startOn } from "./support/on-broker.js";

const broker = findTool("mosquitto", "the docs' examples on mosquitto");
const listen = () => (broker ? mosquitto(broker) : aedes());
const read = (page: string) => readFileSync(join(PROJECT, "docs", page), "utf8");
const jsonBlocks = (page: string) =>
  [...read(page).matchAll(/```json\n([^`]*)```/g)].map(([, text]) => JSON.parse(text));
const aircraft = loadController("aircraft");

const lines = readdirSync(join(PROJECT, "docs"))
  .filter((name) => name.endsWith(".md"))
  .flatMap((page) => read(page).match(/^mosquitto_pub (?:[^'\n]|\\\n)*?-m (?:'[^']*'|\S+)/gm) ?? []);
const published = lines.map((line) => {
  const [, prefix, topic] = /-t (\S+)\/(\w+)/.exec(line);
  return { prefix, topic, payload: /-m '?([^']*)/.exec(line)[1], retain: / -r /.test(line) };
});
/** A prefix ends with the name of its bundled model, unless that is the aircraft. */
const prefixes = [...new Set(["lab/rig1", ...published.map(({ prefix }) => prefix)])];

it.each(prefixes)("every message that the docs publish under %s is taken", async (prefix) => {
  const { url } = await listen();
  const compiled = prefix === "lab/rig1" ? aircraft : loadController(prefix.split("/").at(-1));
  const taken = [];
  await startOn(`${url}/${prefix}`, compiled, {
    onChange: (change) => taken.push(Object.keys(change)[0]),
    onSample: () => taken.push("measurement"),
  });
  const { publish, heard } = await mqttClient(url, prefix);
  const examples = published.filter((example) => example.prefix === prefix);
  for (const [i, { topic, payload, retain }] of examples.entries()) {
    await publish(topic, payload, { retain });
    await until(() => taken.length > i || heard("error").length > 0);
    expect(heard("error")).toEqual([]);
  }
  expect(taken).toEqual(examples.map(({ topic }) => topic));
  expect(taken.length).toBeGreaterThan(0);
});

it("the protocol's measurement gets the protocol's command and status, and the steering page's change is taken", async () => {
  const [measurement, command] = jsonBlocks("mqtt-protocol.md");
  const [, query] = /The command above is from `[^?]*(\?[^`]*)`/.exec(read("mqtt-protocol.md"));
  const { url } = await listen();
  const { loop } = await startOn(`${url}/rig${query}`, aircraft);
  const { ask, heard } = await mqttClient(url);
  expect(await ask(measurement)).toEqual(command);
  const [, online] = /`(\{"state": "online".*?\})`/.exec(read("mqtt-protocol.md"));
  expect(Object.keys(heard("status")[0])).toEqual(Object.keys(JSON.parse(online.replaceAll("…", "0"))));
  expect(() => loop.change(jsonBlocks("steering.md")[0])).not.toThrow();
});
