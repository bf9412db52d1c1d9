import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { inkOf, LAPTOP, launchBrowser, layoutFaults, openPage, PHONE } from "../support/browser.js";
import { parseCsv, scratchFolder, trimtab } from "../support/cli.js";
import { findTool } from "../support/tools.js";

const chromium = findTool("chromium", "opening the figures in a browser");
const SMALL_SWEEP = ["--metric", "jacobi,none", "--alpha", "0.5", "--gamma", "4,1", "--max-iterations", "500"];

async function expectCharts(path, count) {
  const browser = await launchBrowser(chromium);
  try {
    for (const viewport of [LAPTOP, PHONE]) {
      const { page, complaints } = await openPage(browser, readFileSync(path, "utf8"), viewport);
      expect((await inkOf(page)).map(({ lines }) => lines > 100)).toEqual(Array(count).fill(true));
      expect([...complaints, ...(await layoutFaults(page))]).toEqual([]);
    }
  } finally {
    await browser.close();
  }
}

describe.skipIf(!chromium)("what the commands write opens in a browser with no network", () => {
  test("figures", async () => {
    const cwd = scratchFolder();
    const { status, stdout } = trimtab(["figures", "--json"], { cwd });
    expect(status).toBe(0);
    const { euclidean, selected } = JSON.parse(stdout).lasso;
    for (const { actual, bound } of [euclidean, selected]) {
      expect(actual.map((count, i) => count <= bound[i])).toEqual(Array(17).fill(true));
    }
    await expectCharts(join(cwd, "figures.html"), 5);
  }, 240_000);

  test.each([
    ["sweep", SMALL_SWEEP, 1],
    ["simulate", [], 10],
  ])("%s", async (command, flags, charts) => {
    const path = join(scratchFolder(), "page.html");
    expect(trimtab([command, "aircraft", ...flags, "--report", path]).status).toBe(0);
    await expectCharts(path, charts);
  });
});

describe("sweep", () => {
  test("writes a CSV row for each setting, with γ in order", () => {
    const rows = parseCsv(trimtab(["sweep", "aircraft", ...SMALL_SWEEP, "--csv", "-"]).stdout);
    expect(rows.map(({ metric, gamma }) => `${metric} ${gamma}`)).toEqual(["jacobi 1", "jacobi 4", "none 1", "none 4"]);
  });

  test("marks capped counts, and names the best settings as flags", () => {
    const { stdout } = trimtab(["sweep", "aircraft", ...SMALL_SWEEP]);
    expect(stdout).toMatch(/≥ \d+/);
    expect(stdout).toContain("--metric jacobi --gamma 4 --alpha 0.5");
  });

  test("a looser tolerance needs fewer iterations", () => {
    const [loose, tight] = ["1e-2", "1e-5"].map((tolerance) => {
      return JSON.parse(trimtab(["sweep", "aircraft", ...SMALL_SWEEP, "--tolerance", tolerance, "--json"]).stdout)[1];
    });
    expect(loose.meanIterations).toBeLessThan(tight.meanIterations);
  });

  test("refuses a model without limits, and a bad list", () => {
    const path = join(scratchFolder(), "free.json");
    const plant = { time: "discrete", A: [[1]], B: [[1]] };
    writeFileSync(path, JSON.stringify({ sampleTime: 1, horizon: 3, plant, weights: { state: 1, input: 1 } }));
    expect(trimtab(["sweep", path])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("no limit ever binds"),
    });
    expect(trimtab(["sweep", "aircraft", "--gamma", "1,,2"])).toMatchObject({ status: 2, stdout: "" });
  });
});
