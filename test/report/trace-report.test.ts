import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { compact } from "../../ui/report/compact.js";
import { tracePage, traceReport } from "../../ui/report/trace-report.js";
import { parseModel } from "../../offline/model/parse.js";
import { inkOf, LAPTOP, launchBrowser, layoutFaults, openPage, PHONE } from "../support/browser.js";
import { findTool } from "../support/tools.js";

const chromium = findTool("chromium", "opening reports in a browser");

const CART = {
  name: "cart",
  sampleTime: 0.1,
  horizon: 5,
  plant: {
    time: "discrete",
    A: [
      [1, 0.1],
      [0, 1],
    ],
    B: [[0], [0.1]],
    C: [[2, 0]],
  },
  inputs: [{ name: "force", unit: "N", min: -1, max: 1, maxMove: 0.5 }],
  outputs: [{ name: "position", unit: "m", max: 1.5, soft: 10 }],
  weights: { state: 1, input: 1 },
};

/** A made-up run: x₁ climbs to 1, toward a reference of 1. */
function traceOf({ model = {}, steps = 50, change = () => ({}) } = {}) {
  const rows = Array.from({ length: steps }, (_, step) => ({
    step,
    time: step / 10,
    state: [step / (steps - 1 || 1), 0],
    input: [Math.sin(step / 5)],
    reference: { state: [1, 0], output: [0], input: [0] },
    status: "solved",
    iterations: step % 3,
    solveMicroseconds: 5 + (step % 7),
    ...change(step),
  }));
  return { model: parseModel({ ...CART, ...model }).description, rows };
}

const chartsOf = (trace) => tracePage(trace).sections.flatMap((section) => section.charts ?? []);
const chartOf = (trace, title) => chartsOf(trace).find((chart) => chart.title === title);
const valuesOf = (chart, label) => chart.series.find((series) => series.label === label).values;
const failing = (step) => (step >= 10 && step <= 14 ? { status: "infeasible" } : {});

describe("what a report shows", () => {
  test("outputs, inputs, limited moves, iterations and solve time, each with its unit", () => {
    const labels = chartsOf(traceOf()).map((chart) => chart.y.label);
    expect(labels).toEqual([
      "position (m)",
      "force (N)",
      "force move (N)",
      "iterations",
      "solve time (µs)",
      "x1",
      "x2",
    ]);
  });

  test("an output follows the state's reference when the run sets no other", () => {
    expect(valuesOf(chartOf(traceOf(), "position"), "reference")[0]).toBe(2);
    const change = () => ({ reference: { state: [0, 0], output: [0.7], input: [0] } });
    expect(valuesOf(chartOf(traceOf({ change }), "position"), "reference")[0]).toBe(0.7);
  });

  test("a limit that was exceeded, and by how much", () => {
    expect(chartOf(traceOf(), "position").note).toBe("soft upper limit 1.5, exceeded by 0.5");
    expect(chartOf(traceOf(), "force").note).toBe("limits −1 to 1");
    expect(tracePage(traceOf()).facts).toContainEqual(
      expect.objectContaining({ value: "1 exceeded", detail: "position" }),
    );
  });

  test("failed and missing samples, stretch by stretch", () => {
    const trace = traceOf({ change: failing });
    trace.rows.splice(30, 2);
    expect(tracePage(trace).sections[0].table.rows).toEqual([
      ["10 to 14", "1", "infeasible"],
      ["30 to 31", "3", "missing"],
    ]);
  });

  test("a recorded run's outputs come from its measurements, with a gap at a bad one", () => {
    const change = (step) => ({ state: undefined, measurement: [step === 1 ? NaN : step, 0] });
    expect(valuesOf(chartOf(traceOf({ change }), "position"), "position").slice(0, 3)).toEqual([0, null, 4]);
  });

  test("time runs on when a device starts counting again", () => {
    const change = (step) => ({ step: step % 2, time: (step % 2) / 10 });
    expect(compact(chartOf(traceOf({ steps: 4, change }), "force")).x.values).toEqual([0, 0.1, 0.2, 0.3]);
  });

  test("a long run is thinned without losing a one-sample spike", () => {
    const trace = traceOf({ steps: 100_000, change: (step) => (step === 54_321 ? { input: [-7] } : {}) });
    const force = compact(chartOf(trace, "force"));
    expect(force.x.values.length).toBeLessThan(10_000);
    expect(force.x.values[valuesOf(force, "force").indexOf(-7)]).toBe(5432.1);
  });

  test("a run with many failures keeps few bands, and still covers each", () => {
    const trace = traceOf({ steps: 30_000, change: (step) => (step % 3 ? {} : { status: "infeasible" }) });
    const { timeline, facts } = tracePage(trace);
    expect(timeline.bands.length).toBeLessThan(2001);
    for (const time of [0, 1234.5, 2999.7])
      expect(timeline.bands.some(({ from, to }) => from < time && time < to)).toBe(true);
    expect(facts).toContainEqual(expect.objectContaining({ detail: "10000 failed" }));
  });

  test("a small change far from the origin survives rounding", () => {
    const trace = traceOf({ steps: 2, change: (step) => ({ state: [1e6 + step / 1000, 0] }) });
    expect(valuesOf(compact(chartOf(trace, "x1")), "x1")).toEqual([1e6, 1000000.001]);
  });
});

describe.skipIf(!chromium)("a report in a browser with no network", () => {
  let browser;
  beforeAll(async () => (browser = await launchBrowser(chromium)));
  afterAll(() => browser?.close());

  test.each([LAPTOP, PHONE])("draws every chart, with failed samples shaded, at $width pixels", async (viewport) => {
    const { page, complaints } = await openPage(browser, traceReport(traceOf({ change: failing })), viewport);
    const ink = await inkOf(page);
    expect(ink).toHaveLength(7);
    for (const chart of ink) expect(Math.min(chart.lines, chart.bands / 10)).toBeGreaterThan(100);
    expect([...complaints, ...(await layoutFaults(page))]).toEqual([]);
  });

  test("shows a sample's values and status on hover", async () => {
    const { page } = await openPage(browser, traceReport(traceOf({ change: failing })));
    const area = page.locator(".u-over").first();
    await area.hover({ position: { x: ((await area.boundingBox()).width * 12) / 49, y: 30 } });
    const lines = (await page.locator(".tip:visible").innerText()).split("\n");
    expect(lines.join(" ")).toBe("time (s) 1.2 max 1.5 reference 2 position 0.489796 status infeasible");
  });

  test("keeps a model's names as text", async () => {
    const name = `</script><!--<img src=x onerror="alert(1)">&amp;$&`;
    const trace = traceOf({ change: (step) => (step ? {} : { status: name }) });
    Object.assign(trace.model, { name, description: name });
    Object.assign(trace.model.outputs[0], { name, unit: name });
    const { page, complaints } = await openPage(browser, traceReport(trace), PHONE);
    await page.locator(".u-over").first().hover();
    for (const place of ["h1", "header p", "figcaption", ".u-legend", ".tip", ".table"]) {
      expect(await page.locator(place).first().textContent()).toContain(name);
    }
    expect(await page.locator("img").count()).toBe(0);
    expect([...complaints, ...(await layoutFaults(page))]).toEqual([]);
  });

  test.each([
    ["no samples", { steps: 0 }],
    ["one sample", { steps: 1 }],
    ["a loop that overflows", { change: (step) => ({ state: [(-1e9) ** step, NaN] }) }],
    ["values that differ in their last bit", { change: (step) => ({ state: [1e16 + 2 * (step % 2), step * 1e-300] }) }],
    ["a clock too coarse to time a solve", { change: () => ({ solveMicroseconds: 0, iterations: 0 }) }],
  ])("opens with %s", async (_, options) => {
    const { page, complaints } = await openPage(browser, traceReport(traceOf(options)), PHONE);
    expect(await page.locator("canvas").count()).toBe(options.steps === 0 ? 0 : 7);
    expect([...complaints, ...(await layoutFaults(page))]).toEqual([]);
  });
});
