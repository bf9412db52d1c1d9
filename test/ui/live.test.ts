import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { startBroker } from "../../src/links/mqtt/broker.js";
import { SimulatedDevice } from "../../src/loop/index.js";
import { parseModel } from "../../offline/model/parse.js";
import { inkOf, LAPTOP, launchBrowser, layoutFaults, PHONE } from "../support/browser.js";
import { parseCsv, scratchFolder, trimtab } from "../support/cli.js";
import { startServing, tabTo, visit } from "../support/pages.js";
import { findTool } from "../support/tools.js";

const chromium = findTool("chromium", "the live page in a browser");
const PATIENT = { timeout: 30_000 };
const LEVEL = '<img src=x onerror="alert(1)">';

/** At rest the level equals the pump. */
const TANK = {
  name: "</title><script>alert(1)</script>",
  sampleTime: 0.05,
  horizon: 15,
  plant: { time: "continuous", A: [[-4]], B: [[4]] },
  states: [{ name: LEVEL }],
  inputs: [{ name: "pump", min: 0, max: 10, safe: 0.5 }],
  weights: { state: 1, move: 0.5 },
};

describe.runIf(chromium)("the live page", () => {
  let browser;
  beforeAll(async () => (browser = await launchBrowser(chromium)));
  afterAll(() => browser.close());

  async function started(command, model, flags, viewport) {
    const folder = scratchFolder();
    writeFileSync(join(folder, "model.json"), JSON.stringify(model));
    const run = await startServing([command, "model.json", "--ui", "--timeout", "0", ...flags], { cwd: folder });
    const { page, complaints } = await visit(browser, run.url, viewport);
    onTestFinished(async () => {
      run.child.kill("SIGKILL");
      await page.close();
    });
    const text = (selector) => page.locator(selector).allInnerTexts().then(String);
    const figures = async () => (await page.locator(".figure b").allInnerTexts()).map(Number);
    const enter = async (name, value) => {
      await tabTo(page, name);
      await page.keyboard.type(value);
      await page.keyboard.press("Enter");
    };
    return { ...run, folder, page, complaints, text, figures, enter };
  }
  const near = (...values) => values.map((value) => expect.closeTo(value, 2));

  it("steers hil from the keyboard alone, and the log replays exactly", async () => {
    const flags = ["--steps", "100000", "--log", "run.jsonl", "--csv", "run.csv"];
    const { page, folder, ended, complaints, text, figures, enter } = await started("hil", TANK, flags);
    expect(await text("h1, h3")).toBe(`${TANK.name},${LEVEL},pump`);

    await enter(`${LEVEL}.reference`, "6");
    await expect.poll(figures, PATIENT).toEqual(near(6, 6));
    await enter("pump.max", "-1");
    await expect.poll(() => text(".card .banner"), PATIENT).toContain("is above");
    await page.keyboard.press("Escape");
    await enter("pump.max", "4");
    await expect.poll(figures, PATIENT).toEqual(near(4, 4));
    expect(await text(".facts")).toContain("pump at max");

    // With equal weights on the level's error and on the pump, both rest near half the set point.
    await enter("weights.input.pump", "1");
    await expect.poll(async () => Math.abs((await figures())[1] - 3), PATIENT).toBeLessThan(0.1);
    await enter("weights.input.pump", "0");
    await expect.poll(figures, PATIENT).toEqual(near(4, 4));

    await tabTo(page, "pump in manual");
    await page.keyboard.press("Space");
    await expect.poll(() => text(".card .badges"), PATIENT).toContain("manual");
    await enter("pump.manual", "2");
    await expect.poll(figures, PATIENT).toEqual(near(2, 2));
    // The model has no limit on moves.
    await enter("pump.maxMove", "0.25");
    await tabTo(page, "pump in manual");
    await page.keyboard.press("Space");
    await expect.poll(figures, PATIENT).toEqual(near(4, 4));
    expect((await inkOf(page)).every(({ lines }) => lines > 200)).toBe(true);

    await tabTo(page, "Stop");
    await page.keyboard.press("Enter");
    await expect.poll(() => text(".top"), PATIENT).toContain("The run was stopped. The safe input was sent: pump 0.5.");
    await ended;
    expect(complaints).toEqual([]);

    const records = readFileSync(join(folder, "run.jsonl"), "utf8").trim().split("\n").map(JSON.parse);
    const kinds = records
      .map(({ type }) => type)
      .filter((type) => /^(reference|limits|weights|manual|stop)$/.test(type));
    expect(kinds.join(" ")).toBe("reference limits weights weights manual manual limits manual stop");
    const replayed = trimtab(["replay", "run.jsonl", "--json", "--csv", "replayed.csv"], { cwd: folder });
    expect(JSON.parse(replayed.stdout)).toMatchObject({ differences: 0, largestDifference: 0 });
    const pumpIn = (file) => parseCsv(readFileSync(join(folder, file), "utf8")).map((row) => Number(row["u.pump"]));
    const pump = pumpIn("replayed.csv");
    const handedBack = pump.lastIndexOf(2);
    expect(pump.slice(handedBack, handedBack + 3)).toEqual(near(2, 2.25, 2.5));
    expect(pumpIn("run.csv").at(-1)).toBe(0.5);
  });

  it("fits twelve states on a phone and a laptop, and says so when the connection is lost", async () => {
    const model = JSON.parse(readFileSync(new URL("../../models/masses.json", import.meta.url), "utf8"));
    const flags = ["--steps", "100000", "--metric", "jacobi", "--gamma", "1", "--alpha", "0.8"];
    const { page, child, text, complaints } = await started("hil", model, flags, PHONE);
    await expect.poll(() => page.locator("canvas").count(), PATIENT).toBe(model.states.length + model.inputs.length);
    expect(await layoutFaults(page)).toEqual([]);
    await page.setViewportSize(LAPTOP);
    await expect.poll(() => layoutFaults(page), PATIENT).toEqual([]);

    child.kill("SIGKILL");
    await expect.poll(() => text(".top"), PATIENT).toContain("Connection lost");
    expect(await page.locator("input:enabled").count()).toBe(0);
    expect(complaints).toEqual([]);
  });

  it("gives several rigs an overview, and steers and stops each alone", async () => {
    const broker = await startBroker();
    onTestFinished(() => broker.close());
    const links = ["a", "b"].map((prefix) => `${broker.url}/${prefix}`);
    const flags = links.flatMap((link) => ["--link", link]);
    const { page, text, enter, ended } = await started("run", TANK, flags);
    const rows = () => page.locator(".overview tr:has(td)").allInnerTexts();
    await expect.poll(rows, PATIENT).toEqual(Array(2).fill(expect.stringContaining("waiting for the device")));
    for (const link of links) {
      const device = new SimulatedDevice(parseModel(TANK).description, { link, steps: 1e6, timeout: 0 });
      const running = device.run();
      onTestFinished(() => (device.stop(), running));
    }

    await page.locator("button.rig").last().click();
    await enter(`${LEVEL}.reference`, "5");
    await expect.poll(rows, PATIENT).toEqual([expect.stringContaining("0 → 0"), expect.stringContaining("5 → 5")]);
    await page.getByLabel("Stop rig 1").click();
    await expect.poll(rows, PATIENT).toEqual([expect.stringContaining("stopped"), expect.stringContaining("running")]);
    await page.getByText("Stop all").click();
    await expect.poll(() => text(".top"), PATIENT).toContain("The run was stopped");
    await ended;
  });
});
