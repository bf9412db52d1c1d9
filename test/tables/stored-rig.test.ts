import { join } from "node:path";
import { expect, test } from "vitest";
import { readTable } from "../../offline/index.js";
import { PROJECT } from "../support/cli.js";

test("a recording and its rig's file, as first written, open whole", async () => {
  const { rig } = await readTable(join(PROJECT, "test/fixtures/excite/tanks-v1.csv"));
  const pump = { unit: "V", min: 0, max: 6, minMove: -0.5, maxMove: 0.5, safe: 0 };
  expect(rig).toMatchObject({
    ...{ name: "tanks", sampleTime: 3, delay: 1, measures: "output" },
    inputs: ["pump1", "pump2"].map((name) => ({ name, ...pump })),
    outputs: ["level1", "level2"].map((name) => ({ name, unit: "cm", min: 2, max: 18 })),
    disturbances: [{ name: "drain", unit: "cm³/s" }],
  });
});
