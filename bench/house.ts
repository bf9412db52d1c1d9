// The bundled house's bill and comfort, with and without each forecast.
import { loadModelData } from "../cli/load.js";
import { table } from "../cli/terminal/text.js";
import { compile } from "../offline/index.js";
import { channelsOf } from "../src/controller/channels.js";
import { Controller, simulate } from "../src/index.js";

/** Tuning changes how fast the inputs are found, and not what they are. */
const UNTUNED = { metric: "jacobi", gamma: 1, alpha: 0.8 } as const;
const ALL = ["disturbances", "limits", "prices"];
const PREVIEWS: [string, string[]][] = [
  ["all three", ALL],
  ...ALL.map((left): [string, string[]] => [`all but ${left}`, ALL.filter((kind) => kind !== left)]),
  ["limits alone", ["limits"]],
  ["none", []],
];

const house = loadModelData("house") as object;
const lines = PREVIEWS.map(([name, preview]) => {
  const { model, rows } = simulate(new Controller(compile({ ...house, preview }, UNTUNED)));
  const room = channelsOf(model).findIndex(({ kind }) => kind === "output");
  const total = (values: number[]): number => (values.reduce((sum, value) => sum + value) * model.sampleTime) / 3600;
  const shortfalls = rows.map(({ limits, output }) => Math.max(0, (limits?.min[room] ?? -Infinity) - output![0]));
  const figures = [
    total(rows.map(({ input, prices }) => input[0] * prices![0])),
    total(rows.map(({ input }) => input[0])),
    total(shortfalls),
    Math.max(...shortfalls),
  ];
  return [name, ...figures.map((figure) => figure.toFixed(2))];
});
console.log(table([["seen ahead", "bill €", "kWh", "too cold K·h", "worst K"], ...lines]).join("\n"));
