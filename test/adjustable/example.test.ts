import { execFileSync } from "node:child_process";
import { expect, it } from "vitest";
import { PROJECT } from "../support/cli.js";

it("swings the pole up and holds it, with the cart on its track", () => {
  const printed = execFileSync(process.execPath, ["examples/swing-up.mjs"], { cwd: PROJECT, encoding: "utf8" });
  const rows = printed.trim().split("\n");
  const [positions, angles] = ["position", "angle"].map((name) =>
    rows.map((row) => Number(row.split(name)[1].trim().split(" ")[0])),
  );
  expect(rows.every((row) => row.endsWith("solved"))).toBe(true);
  expect(angles[0]).toBe(3.14);
  expect(Math.max(...angles.slice(-5).map(Math.abs))).toBeLessThanOrEqual(0.01);
  expect(Math.max(...positions.map(Math.abs))).toBeLessThanOrEqual(1.5);
});
