// `trimtab codegen` as its user runs it, and the models that its packages are tried on.
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { parse } from "yaml";
import { compile } from "../../offline/compile.js";
import { KEYS } from "../solver/model-keys.js";
import { PROJECT, scratchFolder, trimtab } from "../support/cli.js";
import { UNTUNED } from "../support/fly.js";
import { dice, randomModel } from "../support/random-models.js";
import { findTool } from "../support/tools.js";

/** The first block of code in that language on a page, or the first that holds `text`. */
export function example(page: string, language: string, text = "") {
  const blocks = readFileSync(join(PROJECT, page), "utf8").matchAll(
    new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\``, "gm"),
  );
  return [...blocks].map(([, code]) => code).find((code) => code.includes(text));
}

export const readmeCart = () => ({ name: "cart", ...parse(example("README.md", "yaml", "position")) });

/** One model with every key that goes with the others, so that its C has every part and every call. */
export function everything(without: string[] = [], horizon = 5) {
  const model = randomModel(3, { horizons: [horizon, horizon], steps: 30 });
  const roll = { ...dice(3), chance: () => true };
  const skipped = ["an ill-conditioned plant", "operatingPoint", "final", ...without];
  for (const [key, change] of Object.entries(KEYS)) if (!skipped.includes(key)) change(model, roll);
  const wrong = (changes) => changes.map(({ step, value }) => ({ step: step + 2, value: value.map((x) => x / 2) }));
  model.scenario.forecast = { prices: wrong(model.scenario.prices), disturbances: wrong(model.scenario.disturbances) };
  return model;
}

export function codegen(model: object, flags: string[], folder = join(scratchFolder(), "mpc"), env = {}) {
  const compiled = compile(model, UNTUNED);
  const file = join(scratchFolder(), "controller.json");
  writeFileSync(file, JSON.stringify(compiled));
  const { status, stdout, stderr } = trimtab(["codegen", file, "-o", folder, "--json", ...flags], { env });
  expect(status, stderr).toBe(0);
  return { compiled, folder, stderr, summary: JSON.parse(stdout) };
}

/** Runs scripts with the Python that PYTHON names, or else python3, if it has these modules. */
export function findPython(modules: string[], neededFor: string) {
  const python = process.env.PYTHON ?? findTool("python3", neededFor);
  if (!python) return undefined;
  const found = `import importlib.util as u; assert all(map(u.find_spec, ${JSON.stringify(modules)}))`;
  if (spawnSync(python, ["-c", found]).status !== 0) {
    const lack = `${python} lacks one of ${modules.join(", ")} (PYTHON may name another): ${neededFor}`;
    if (process.env.CI) throw new Error(lack);
    process.stderr.write(`Left out, because ${lack}\n`);
    return undefined;
  }
  /** Gives what it printed. `data` is its standard input, as JSON. */
  return (args: string[], { cwd, data = null, env = {} }) => {
    const input = JSON.stringify(data);
    const { status, stdout, stderr } = spawnSync(python, args, {
      cwd,
      input,
      encoding: "utf8",
      env: { ...process.env, ...env },
    });
    expect(status, stdout + stderr).toBe(0);
    return stdout;
  };
}
