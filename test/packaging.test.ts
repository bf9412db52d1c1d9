// The package as a user gets it. To need no network, its dependencies are linked in from this checkout.
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { PROJECT } from "./support/cli.js";

const root = mkdtempSync(join(tmpdir(), "trimtab-package-"));
const app = join(root, "app");
const installed = join(app, "node_modules/trimtab-mpc");
const manifest = JSON.parse(readFileSync(join(PROJECT, "package.json"), "utf8"));
const run = (command, args, cwd = app) => execFileSync(command, args, { cwd, encoding: "utf8", stdio: "pipe" });

beforeAll(() => {
  // Packing runs `prepare`, which would rebuild dist/ under the other tests, so a copy without scripts is packed.
  const source = join(root, "source");
  const filter = (path) => !/^(node_modules|\.git)$/.test(path.slice(PROJECT.length));
  cpSync(PROJECT, source, { recursive: true, filter });
  writeFileSync(join(source, "package.json"), JSON.stringify({ ...manifest, scripts: {} }));
  const [{ filename }] = JSON.parse(run("npm", ["pack", "--json"], source));
  mkdirSync(installed, { recursive: true });
  run("tar", ["-xzf", join(source, filename), "--strip-components=1", "-C", installed]);
  for (const name of Object.keys(manifest.dependencies)) {
    const link = join(app, "node_modules", name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(join(PROJECT, "node_modules", name), link, "junction");
  }
});

afterAll(() => rmSync(root, { recursive: true, force: true }));

test("its command flies the bundled aircraft", () => {
  const command = join(installed, manifest.bin.trimtab);
  expect(readFileSync(command, "utf8")).toMatch(/^#!\/usr\/bin\/env node\n/);
  expect(run(process.execPath, [command, "simulate", "aircraft"])).toMatch(/solved +120 of 120/);
});

test("both library imports type-check and run", () => {
  const program = `
    import { Controller } from "trimtab-mpc";
    import { compile, type ModelFile } from "trimtab-mpc/offline";

    const model: ModelFile = {
      sampleTime: 1,
      horizon: 1,
      plant: { time: "discrete", A: [[1]], B: [[1]] },
      inputs: [{ min: -2, max: null }],
      weights: { state: 1, input: 1 },
    };
    const controller = new Controller(compile(model));
    const inputs: number[] = [3, 30].map((x) => controller.step([x]).u[0]);
    console.log(JSON.stringify(inputs));

    // @ts-expect-error A plant has one of two kinds of time.
    model.plant.time = "sampled";
    // @ts-expect-error A measurement is a list of numbers.
    void (() => controller.step("3"));
  `;
  writeFileSync(join(app, "main.mts"), program);
  const tsc = join(PROJECT, "node_modules/typescript/bin/tsc");
  run(process.execPath, [tsc, "--strict", "--module", "nodenext", "--target", "es2022", "main.mts"]);
  // ½u² + ½(x + u)² is least at u = −x/2.
  expect(JSON.parse(run(process.execPath, ["main.mjs"]))).toEqual([expect.closeTo(-1.5, 9), expect.closeTo(-2, 9)]);
});

test("every path that it exports exists", () => {
  for (const subpath of Object.keys(manifest.exports)) {
    const name = JSON.stringify(`trimtab-mpc${subpath.slice(1)}`);
    const load = subpath.endsWith(".json") ? `require(${name})` : `import(${name})`;
    expect(() => run(process.execPath, ["-e", load])).not.toThrow();
  }
});
