import { appendFileSync, copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { inkOf, launchBrowser, layoutFaults, PHONE } from "../support/browser.js";
import { parseCsv, PROJECT, scratchFolder, trimtab } from "../support/cli.js";
import { send, startServing, tabTo, visit } from "../support/pages.js";
import { findTool } from "../support/tools.js";

const chromium = findTool("chromium", "the tuning page in a browser");
const PATIENT = { timeout: 60_000 };

describe.runIf(chromium)("the tuning page", () => {
  let browser, server;
  beforeAll(async () => (browser = await launchBrowser(chromium)));
  afterAll(() => (server?.child.kill(), browser.close()));

  it("follows the keyboard, saves only what changed, and shows the flight that simulate then gives", async () => {
    const path = join(scratchFolder(), "servo.yaml");
    copyFileSync(join(PROJECT, "models/servo.yaml"), path);
    const before = readFileSync(path, "utf8");
    server = await startServing(["tune", path]);
    const { page, complaints } = await visit(browser, server.url);
    const text = (selector) => page.locator(selector).allInnerTexts().then(String);
    const settled = () => page.waitForSelector(".results[aria-busy=false]", PATIENT);
    let shown;
    page.on("response", async (response) => {
      if (response.url().includes("/compiled?") && response.ok()) shown = await response.json();
    });
    await settled();
    expect(await text(".results")).not.toContain("was ");

    await tabTo(page, "horizon value");
    await page.keyboard.type("0");
    await page.keyboard.press("Enter");
    await expect.poll(() => text(".top .banner"), PATIENT).toContain("horizon");
    await page.keyboard.press("Control+s");
    await page.keyboard.press("Control+a");
    await page.keyboard.type("25");
    await tabTo(page, "scenario.plant.gain.voltage");
    for (let i = 0; i < 5; i++) await page.keyboard.press("ArrowRight");
    await tabTo(page, "weights.output.angle");
    for (let i = 0; i < 3; i++) await page.keyboard.press("ArrowLeft");
    await settled();
    expect(await text(".facts")).toMatch(/Settling to 5%\s+[\d.]+ s\s+was [\d.]+ s/);
    expect((await inkOf(page)).slice(0, 3).every(({ lines }) => lines > 200)).toBe(true);
    expect(readFileSync(path, "utf8")).toBe(before);

    appendFileSync(path, "# mine\n");
    await expect.poll(() => text(".top .banner"), PATIENT).toContain("has changed since");
    await page.keyboard.press("Control+s");
    await expect.poll(() => text(".top .banner"), PATIENT).toContain("load it again");
    await page.getByText("Load the file").click();
    await expect.poll(() => text(".top .banner"), PATIENT).not.toContain("has changed");
    await page.keyboard.press("Control+s");
    await expect.poll(() => text(".title .badge"), PATIENT).toBe("saved");
    await settled();
    expect(readFileSync(path, "utf8")).toBe(
      before.replace("horizon: 20", "horizon: 25").replace("2.5330295910584445e-4", "0.00013") +
        "  plant: { gain: 1.1 }\n# mine\n",
    );

    const rows = parseCsv(trimtab(["simulate", path, "--csv", "-"]).stdout);
    for (const [name, column] of [
      ["voltage", "u.voltage"],
      ["angle", "y.angle"],
    ]) {
      const [values] = shown.panels.find((panel) => panel.name === name).columns;
      expect(values).toEqual(rows.map((row) => Number(row[column])));
    }

    await page.setViewportSize(PHONE);
    await expect.poll(() => layoutFaults(page), PATIENT).toEqual([]);
    expect((await send(server.url, "save", { revision: "", values: {} }, { query: "" })).status).toBe(403);
    server.child.kill("SIGINT");
    expect(await server.ended).toMatchObject({ status: 0, stderr: expect.stringContaining("horizon = 25") });
    await expect.poll(() => text(".top"), PATIENT).toContain("Connection lost");
    expect(complaints).toEqual([]);
  });
});

it("refuses a compiled controller", () => {
  const { status, stderr } = trimtab(["tune", join(PROJECT, "test/fixtures/compiled/aircraft.v1.json")]);
  expect([status, stderr]).toEqual([2, expect.stringContaining("already compiled: give the model file")]);
});
