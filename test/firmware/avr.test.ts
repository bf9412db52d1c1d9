// Sketches as the Arduino tools build them, flown on an emulated Uno at their real baud rates.
import { cpSync, mkdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { bundledModels } from "../../cli/bundled.js";
import { loadModelData } from "../../cli/load.js";
import { compile } from "../../offline/compile.js";
import { libraryFor, writeLibrary } from "../../offline/firmware/library.js";
import { Controller } from "../../src/controller/controller.js";
import { Simulation } from "../../src/plant/simulate.js";
import { findArduino } from "../support/avr/arduino.js";
import { errorOfPeak } from "../support/cases.js";
import { PROJECT, scratchFolder } from "../support/cli.js";
import { flyOnAvr, wireUp } from "./support/avr-flight.js";

const arduino = findArduino("sketches that fly on an emulated AVR");
const RELEASE = join(PROJECT, "test/fixtures/firmware/release-0.1");
const MOST_STEPS = Number(process.env.AVR_STEPS ?? 40);
const aircraft = () => loadModelData("aircraft");
/** Serial's buffers and the clock. */
const CORE_RAM = 184;
/** ADMM's tuning has no bearing on the link. */
const untuned = (model) => compile(model, { metric: "jacobi", gamma: 1, alpha: 0.8 });

function generated(model, options = {}) {
  const library = libraryFor(model, join(scratchFolder(), "rig"), { sketch: true, ...options });
  writeLibrary(library);
  return library;
}

/** A folder with one of the last release's sketches, or today's text sketch. */
function copied(source: string, sketch: "binary" | "text") {
  const folder = join(scratchFolder(), "rig");
  mkdirSync(folder);
  if (sketch === "binary") cpSync(source, folder, { recursive: true });
  else cpSync(join(source, "text.ino"), join(folder, "text.ino"));
  renameSync(join(folder, `${sketch}.ino`), join(folder, "rig.ino"));
  rmSync(join(folder, "text.ino"), { force: true });
  return folder;
}

async function fly(folder: string, compiled, work: number, options, bodies = {}) {
  wireUp(folder, compiled.model, work, bodies);
  const firmware = arduino.build(folder, "uno");
  return { firmware, ...(await flyOnAvr(arduino, firmware, compiled, options)) };
}

/** Every sample ended on its own command, and the flight is that of `simulate`. */
function expectClosedLoop({ samples, rows, summary }, compiled) {
  const acted = samples.slice(compiled.model.delay).map(({ input }) => input);
  const commands = rows.slice(0, acted.length).map(({ input }) => input);
  expect(errorOfPeak(acted, commands)).toBeLessThan(1e-6);
  const simulated = [...new Simulation(new Controller(compiled))].slice(0, acted.length).map(({ input }) => input);
  expect(errorOfPeak(acted, simulated)).toBeLessThan(2e-3);
  expect(summary.ended).toBe("finished");
}

describe.skipIf(!arduino)("on an Uno", () => {
  it.each([...bundledModels().keys()])("the sketch for %s flies with 10 ms of other work", async (name) => {
    const compiled = untuned(loadModelData(name));
    const { model } = compiled;
    const { folder, fit } = generated(model);
    expect(fit.warnings).toEqual([]);
    const steps = Math.min(model.scenario.steps, MOST_STEPS);
    const { firmware, ...flight } = await fly(folder, compiled, 10_000, { baud: fit.baud, steps });
    expectClosedLoop(flight, compiled);
    expect(flight.notices.join()).not.toContain("baud");
    const period = Math.round(1e6 * model.sampleTime);
    const lateness = flight.samples.map(({ clock }, k) => (clock - flight.samples[0].clock - k * period) | 0);
    expect(Math.max(...lateness) - Math.min(...lateness)).toBeLessThan(fit.hasShortSamples ? 1200 : 12_000);
    const latency = Math.max(...flight.samples.map(({ latency }) => latency));
    expect(latency).toBeGreaterThan(1e6 * fit.seconds);
    expect(latency).toBeLessThan(1e6 * fit.seconds + 5000);
    expect(Math.abs(fit.ramBytes - (firmware.staticRam + flight.stack - CORE_RAM))).toBeLessThan(100);
  });

  it("takes commands longer than Serial's buffer, since it waits for them", async () => {
    const compiled = untuned(aircraft());
    const { folder, fit } = generated(compiled.model, { plan: 10 });
    expect(fit.command).toBe(103);
    expectClosedLoop(await fly(folder, compiled, 15_000, { steps: 15 }), compiled);
  });

  it("holds the operator's input in manual, and says so", async () => {
    const compiled = untuned(aircraft());
    const readManualInput = "(float *u) { u[0] = 1.5; u[1] = -2; return device.seq >= 3 && device.seq < 6; }";
    const { samples, rows, notices } = await fly(
      generated(compiled.model).folder,
      compiled,
      10_000,
      { steps: 9 },
      { readManualInput },
    );
    const commands = rows.map(({ input }) => [...input].map(Math.fround));
    expect(samples.map(({ input }) => input)).toEqual(commands.fill([1.5, -2], 3, 6));
    expect(notices.join()).toContain("manual");
  });

  it.each([
    ["today's text sketch, with other work", join(PROJECT, "c/device/examples"), "text", 10_000],
    ["the text sketch of release 0.1", RELEASE, "text", 1000],
    ["the binary sketch of release 0.1", RELEASE, "binary", 1000],
  ] as const)("flies %s", async (_, source, format, work) => {
    const compiled = untuned(aircraft());
    expectClosedLoop(await fly(copied(source, format), compiled, work, { format, steps: 15 }), compiled);
  });

  it("is told why a busy sketch of release 0.1 takes no commands, and the mend works", async () => {
    const compiled = untuned(aircraft());
    const busy = await fly(copied(RELEASE, "binary"), compiled, 24_000, { steps: 14 });
    expect(busy.samples.flatMap(({ input }) => input)).toEqual(Array(28).fill(0));
    expect(busy.notices.join()).toMatch(/103 bytes.*plan=5/);
    expectClosedLoop(await fly(copied(RELEASE, "binary"), compiled, 24_000, { steps: 14, query: "&plan=5" }), compiled);
  });
});
