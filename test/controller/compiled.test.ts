import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { compile } from "../../offline/index.js";
import { Controller } from "../../src/index.js";
import { errorOfPeak, exactLoop, readCase } from "../support/cases.js";
import { PROJECT } from "../support/cli.js";
import { fly, inputsOf, statusesOf } from "../support/fly.js";

const stored = (name) => JSON.parse(readFileSync(join(PROJECT, "test/fixtures/compiled", name), "utf8"));
const aircraft = compile(readCase("aircraft"));

describe("a compiled controller", () => {
  it("is the same each time it is compiled", () => {
    expect(JSON.stringify(compile(readCase("aircraft")))).toBe(JSON.stringify(aircraft));
  });

  it("gives the same bits from its JSON, even with the keys reordered", () => {
    const reversed = (_key, value) =>
      value?.constructor === Object ? Object.fromEntries(Object.entries(value).reverse()) : value;
    expect(inputsOf(fly(JSON.parse(JSON.stringify(aircraft), reversed)))).toEqual(inputsOf(fly(aircraft)));
  });

  it.each([
    ["a changed digit", (file) => (file.qp.G.values[17] += 1e-9), /checksum: .* damaged/],
    ["a changed limit", (file) => (file.model.inputs[0].max = 250), /checksum: .* damaged/],
    ["a short table", (file) => file.qp.F.stages[0].values.pop(), /qp.F.stages.0: .* damaged/],
    ["a lost key", (file) => delete file.layout, /layout: .* damaged/],
    ["a number that is not one", (file) => (file.qp.W[0] = null), /qp.W: .* damaged/],
    ["a newer version", (file) => (file.version = 3), /version 3, from a newer Trimtab.*upgrade/],
  ])("is refused with %s", (_name, damage, message) => {
    const file = structuredClone(aircraft);
    damage(file);
    expect(() => new Controller(file)).toThrow(message);
  });
});

describe("format version 1", () => {
  it("still flies the aircraft exactly", () => {
    expect(errorOfPeak(inputsOf(fly(stored("aircraft.v1.json"))), exactLoop("aircraft").inputs)).toBeLessThan(1e-9);
  });

  it("still gives its recorded inputs in stages, with an estimator, targets, preview and delay", () => {
    const flight = fly(stored("tanks.v1.json"));
    expect(statusesOf(flight)).toEqual(["solved"]);
    expect(errorOfPeak(inputsOf(flight), stored("tanks.v1.inputs.json"))).toBeLessThan(1e-9);
  });
});
