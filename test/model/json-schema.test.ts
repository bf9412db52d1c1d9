import { join } from "node:path";
import { Ajv } from "ajv";
import { expect, test } from "vitest";
import { bundledModels } from "../../cli/bundled.js";
import { readDataFile } from "../../offline/files/read.js";
import { parseModel } from "../../offline/model/parse.js";
import { modelJsonSchema } from "../../offline/model/schema.js";
import { CASES, readCase } from "../support/cases.js";
import { PROJECT } from "../support/cli.js";

const schema = readDataFile(join(PROJECT, "model.schema.json")) as object;
const isValid = new Ajv({ allowUnionTypes: true }).compile(schema);

test("model.schema.json is current (npm run schema rewrites it)", () => {
  expect(schema).toEqual(modelJsonSchema());
});

test.each([...bundledModels()])("the bundled %s passes both the JSON Schema and the parser", (name, path) => {
  const data = readDataFile(path);
  expect(isValid(data), JSON.stringify(isValid.errors)).toBe(true);
  expect(parseModel(data).description.name).toBe(name);
});

test.each(CASES)("the JSON Schema accepts %s", (name) => {
  expect(isValid(readCase(name))).toBe(true);
});

test.each([{ horizion: 1 }, { horizon: 0.5 }, { weights: undefined }, { plant: { A: [[1]], B: [[1]] } }])(
  "the JSON Schema refuses %j",
  (change) => {
    expect(isValid({ ...readCase("aircraft"), ...change })).toBe(false);
  },
);
