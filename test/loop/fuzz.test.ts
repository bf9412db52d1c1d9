import fc from "fast-check";
import { expect, it } from "vitest";
import { compile } from "../../offline/compile.js";
import { deliver } from "../../src/links/link.js";
import { layoutOf } from "../../src/links/layout.js";
import { decodeChange, decodeCommand, decodeMeasurement } from "../../src/links/mqtt/payloads.js";
import { replayLog } from "../../src/loop/index.js";
import { aircraft, tanks } from "../links/support/models.js";
import { scratchFolder } from "../support/cli.js";
import { startLoop } from "./support/memory.js";

const number = fc.oneof({ weight: 8, arbitrary: fc.integer({ min: -20, max: 20 }) }, fc.double(), fc.constant(null));
const vector = (length: number) => fc.array(number, { minLength: length, maxLength: length });
const some = (shape) => fc.record(shape, { requiredKeys: [] });

/** Mostly near misses, since plain noise never gets past the JSON parser. */
function payloads(shape) {
  const json = fc
    .oneof({ weight: 6, arbitrary: shape }, fc.jsonValue())
    .map((data) => Buffer.from(JSON.stringify(data)));
  const cut = fc.tuple(json, fc.nat(60)).map(([bytes, end]) => bytes.subarray(0, end));
  return fc.oneof(
    { weight: 8, arbitrary: json },
    cut,
    fc.uint8Array().map((bytes) => Buffer.from(bytes)),
  );
}

it.each([
  ["aircraft", aircraft()],
  ["tanks", tanks()],
])("no MQTT payload ends %s's loop, yields an unusable command, or spoils its log", async (_, model) => {
  const compiled = compile(model);
  const layout = layoutOf(compiled.model);
  const seq = fc.oneof(fc.nat(30), fc.maxSafeNat());
  const parts = { state: vector(4), output: vector(2), input: vector(2) };
  const limit = some({ min: number, max: fc.oneof(number, fc.jsonValue()) });
  const measurement = fc.record(
    { seq, [layout.key]: vector(layout.readings), d: vector(layout.disturbances), u: vector(2), session: fc.nat(5) },
    { requiredKeys: ["seq", layout.key] },
  );
  const reference = some({
    ...parts,
    preview: fc.array(some({ seq, step: seq, output: parts.output }), { maxLength: 2 }),
  });
  const byName = fc.dictionary(fc.constantFrom("pump1", "elevator", "attack", "__proto__"), limit, { maxKeys: 1 });
  const limits = some({
    inputs: fc.oneof(byName, fc.array(limit, { maxLength: 3 }), fc.jsonValue()),
    outputs: byName,
    preview: fc.array(some({ step: fc.nat(5), inputs: byName }), { maxLength: 2 }),
  });
  const value = fc.oneof(vector(1), vector(2));
  const forecast = some({ value, preview: fc.array(some({ step: fc.nat(5), value }), { maxLength: 2 }) });
  const manual = fc.dictionary(fc.constantFrom("pump1", "elevator", "x"), fc.oneof(number, fc.boolean()), {
    maxKeys: 1,
  });
  const messages = fc.oneof(
    { weight: 6, arbitrary: payloads(measurement).map((payload) => decodeMeasurement(payload, layout)) },
    ...Object.entries({ reference, limits, disturbances: forecast, prices: forecast, manual }).map(([kind, shape]) =>
      payloads(shape).map((payload) => decodeChange(kind, payload)),
    ),
  );

  const log = `${scratchFolder()}/fuzz.jsonl`;
  const { link, loop, ask, stop } = await startLoop(compiled, { log });
  for (const message of fc.sample(messages, { seed: 6, numRuns: 10_000 })) {
    deliver(link.listener, message);
    await ask();
  }
  const { ended, samples, dropped } = loop.summary();
  await stop();
  expect(ended).toBeUndefined();
  expect(Math.min(samples, dropped.malformed, dropped.refused)).toBeGreaterThan(100);
  expect(link.sent.filter(({ plan }) => !plan.flat().every(Number.isFinite))).toEqual([]);
  expect(await replayLog(log)).toMatchObject({ samples, differences: 0 });
});

it("no command payload throws", () => {
  const command = some({ seq: number, u: vector(2), status: fc.string(), plan: fc.array(vector(2)) });
  const property = fc.property(payloads(command), (payload) => {
    const decoded = decodeCommand(payload);
    return "kind" in decoded || decoded.plan.flat().every(Number.isFinite);
  });
  fc.assert(property, { seed: 7, numRuns: 3000 });
});
