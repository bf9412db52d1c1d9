import { expect } from "vitest";
import { bundledModels } from "../../cli/bundled.js";
import { compile } from "../../offline/compile.js";
import { readDataFile } from "../../offline/files/read.js";
import type { ModelFile } from "../../offline/model/parse.js";
import { Controller } from "../../src/controller/controller.js";
import { simulate } from "../../src/plant/simulate.js";

export const bundled = (name: string) => readDataFile(bundledModels().get(name)) as ModelFile;

/** The rows of a model's closed loop, every one of which must be solved. */
export function fly(model: unknown) {
  const { rows, diverged } = simulate(new Controller(compile(model)));
  expect(diverged).toBe(false);
  expect(new Set(rows.map(({ status }) => status))).toEqual(new Set(["solved"]));
  return rows;
}

export const peak = (values: number[]) => Math.max(...values.map(Math.abs));

export const sumOfSquares = (values: number[]) => values.reduce((sum, value) => sum + value ** 2, 0);

export const trackingErrors = ({ output, reference }) => output.map((y, i) => y - reference.output[i]);
