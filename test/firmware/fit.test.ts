// What `firmware` and the link say about frames, rates and boards.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { fitOf } from "../../offline/firmware/fit.js";
import { libraryFor } from "../../offline/firmware/library.js";
import { baudWarning, boardRateFor } from "../../src/links/serial/baud.js";
import { aircraft, descriptionOf, layoutFor, tanks } from "../links/support/models.js";
import { PROJECT, scratchFolder, trimtab } from "../support/cli.js";

const timing = { sampleTime: 0.05, delay: 0 };

describe("the baud rate", () => {
  it("is too low when a round trip outlasts the sample, or with a delay when one direction does", () => {
    // 254 bytes, of 10 bits each, in 0.05 s: 50,800 baud.
    const exchange = { measurement: 71, command: 183 };
    expect(baudWarning(50_800, exchange, timing)).toBeUndefined();
    expect(baudWarning(50_799, exchange, timing)).toMatch(/254 bytes.*baud=115200/);
    expect(baudWarning(36_600, exchange, { ...timing, delay: 1 })).toBeUndefined();
    expect(baudWarning(36_599, exchange, { ...timing, delay: 1 })).toContain("too slow");
  });

  it("that is suggested is enough, and within 2.2% of one that 16 MHz divides to", () => {
    for (let command = 30; command < 4900; command += 7) {
      const rate = boardRateFor({ measurement: 50, command }, timing);
      expect(rate * 0.05).toBeGreaterThanOrEqual(10 * (50 + command));
      expect(Math.abs(2e6 / Math.round(2e6 / rate) / rate - 1)).toBeLessThan(0.022);
    }
    expect(baudWarning(9600, { measurement: 50, command: 5000 }, timing)).toContain("beyond a 16 MHz chip");
  });
});

describe("firmware", () => {
  it("states the frames, their time on the wire, and the command to run", () => {
    const { stdout, stderr } = trimtab(["firmware", "cartpole", "-o", join(scratchFolder(), "rig"), "--sketch"]);
    // 23 bytes round 5 floats, and round 10; 1060 bits in all.
    expect(stdout).toContain("a measurement is 43 bytes, and a command 63 bytes with 10 steps");
    expect(stdout).toContain("2.12 ms of each 10 ms, at 500000 baud");
    expect(stdout).toContain('trimtab run cartpole --link "serial:PORT?baud=500000"');
    expect(stderr).toBe("");
  });

  it("takes a rig's signals in place of a model, and gives the fingerprint of a model with those", () => {
    const signals = ["--inputs", "heat[%]=0..100", "--outputs", "temp[degC]", "--sample-time", "2"];
    const { stdout } = trimtab(["firmware", ...signals, "-o", scratchFolder(), "--sketch"]);
    expect(stdout).toContain("from period=2000000;delay=0;y=temp[degC];d=;u=heat[%]");
    expect(trimtab(["firmware", "aircraft", ...signals, "-o", scratchFolder()]).status).toBe(2);
  });

  it("keeps the long plan where there is no sketch", () => {
    expect(fitOf(layoutFor(aircraft()), {})).toMatchObject({ planSteps: 10, command: 103, baud: 115200, warnings: [] });
  });

  it.each([
    [{ sampleTime: 0.004 }, {}, "a 16 MHz AVR cannot keep up"],
    [{ sampleTime: 0.0005 }, {}, "beyond a 16 MHz chip"],
    [{}, { baud: 19_200 }, "19200 baud is too slow"],
    [{}, { plan: 6 }, "a command is 71 bytes"],
    [{ horizon: 200, sampleTime: 1 }, { plan: 200 }, "will not fit an Uno;"],
  ])("says first what will not fit: %j %j", (changes, options, warning) => {
    expect(fitOf(layoutFor(aircraft(changes)), { sketch: true, ...options }).warnings.join()).toContain(warning);
  });

  it("judges a sketch of release 0.1 at its own rate, and says that it sends no disturbances", () => {
    const folder = join(scratchFolder(), "rig");
    mkdirSync(folder);
    writeFileSync(
      join(folder, "rig.ino"),
      readFileSync(join(PROJECT, "test/fixtures/firmware/release-0.1/binary.ino")),
    );
    const fit = (model, options = {}) => libraryFor(descriptionOf(model), folder, options).fit;
    expect(fit(aircraft({ sampleTime: 0.02 }))).toMatchObject({ baud: 115200, planSteps: 5, warnings: [] });
    expect(fit(aircraft(), { baud: 250_000 }).warnings).toEqual([expect.stringContaining("make that 250000")]);
    expect(fit(tanks()).warnings).toEqual([expect.stringContaining("sends no measured disturbances")]);
  });
});
