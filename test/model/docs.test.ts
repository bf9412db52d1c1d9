import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parseYaml } from "../../offline/files/yaml.js";
import { parseModel } from "../../offline/model/parse.js";
import { modelJsonSchema } from "../../offline/model/schema.js";
import { PROJECT } from "../support/cli.js";

const page = (name: string) => readFileSync(join(PROJECT, `docs/${name}.md`), "utf8");

test.each(["model-file", "transfer-functions", "scenarios", "files"])("the first example of %s is a model", (name) => {
  expect(parseModel(parseYaml(/```yaml\n([^]*?)```/.exec(page(name))[1])).description.inputs[0].name).not.toBe("u1");
});

test("every key of the schema is in the docs", () => {
  const keysOf = (node: unknown): string[] =>
    Object.entries(node instanceof Object ? node : {}).flatMap(([key, child]) => [
      ...(key === "properties" ? Object.keys(child) : []),
      ...keysOf(child),
    ]);
  const code = ["model-file", "transfer-functions", "scenarios"]
    .flatMap((name) => page(name).match(/`[^`\n]+`/g))
    .join(" ");
  expect(keysOf(modelJsonSchema()).filter((key) => !code.match(/[\w$]+/g).includes(key))).toEqual([]);
});
