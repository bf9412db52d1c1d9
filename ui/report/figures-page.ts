// The paper's three figures as one page.
import { AIRCRAFT_SWEEP } from "../../offline/paper/aircraft.js";
import { LASSO_ACCURACY, type LassoCurve } from "../../offline/paper/lasso.js";
import type { RateComparison } from "../../offline/paper/rate-comparison.js";
import type { SweepPoint } from "../../offline/tuning/sweep.js";
import { formatNumber } from "./format.js";
import { GAMMA_AXIS, sweepChart, sweepTable } from "./sweep-chart.js";
import type { Chart, Page, Section, Series } from "./types.js";

export interface Figures {
  rates: RateComparison[];
  lasso: { seed: number; gammas: number[]; euclidean: LassoCurve; selected: LassoCurve };
  aircraft: { cold: SweepPoint[]; warm: SweepPoint[] };
}

const RATE_CURVES: [keyof RateComparison, Omit<Series, "values">][] = [
  ["lionsMercier", { label: "Lions and Mercier", colour: 3 }],
  ["davisYin", { label: "Davis and Yin", colour: 1 }],
  ["dengYin", { label: "Deng and Yin", colour: 2 }],
  ["bound", { label: "Giselsson and Boyd", colour: 0 }],
  ["measured", { label: "measured", colour: "reference", shape: "dots" }],
];

function ratesSection(rates: RateComparison[]): Section {
  const chart = (title: string, y: Chart["y"], shown: (rate: number) => number): Chart => ({
    title,
    x: { label: "condition number κ = β / σ", log: true, values: rates.map(({ condition }) => condition) },
    y,
    series: RATE_CURVES.map(([key, look]) => ({ ...look, values: rates.map((row) => shown(row[key])) })),
  });
  return {
    title: "1. Bounds on the rate",
    text: "Each bound is at its best γ and α; lower is faster. The dots are ADMM, run on the paper's two-dimensional example: they lie on the paper's bound, so no bound can be lower.",
    charts: [
      chart("Rate", { label: "share of the error left after a step" }, (rate) => rate),
      chart(
        "The same as iterations",
        { label: "iterations for each digit", log: true },
        (rate) => -1 / Math.log10(rate),
      ),
    ],
  };
}

function lassoSection({ seed, gammas, euclidean, selected }: Figures["lasso"]): Section {
  const spaces = [
    { name: "no metric", curve: euclidean, colour: 1 },
    { name: "optimal metric", curve: selected, colour: 0 },
  ];
  const series = spaces.flatMap(({ name, curve, colour }): Series[] => [
    { label: `${name}, bound`, values: curve.bound, colour, dashed: true },
    { label: `${name}, actual`, values: curve.actual, colour, shape: "marked" },
  ]);
  const star = gammas.indexOf(1);
  const rows = spaces.map(({ name, curve: { condition, gammaStar, bound, actual } }) => [
    name,
    ...[condition, gammaStar, bound[star], actual[star]].map((value) => formatNumber(value)),
  ]);
  return {
    title: "2. The weighted Lasso",
    text: `A sparse 300 × 200 problem (seed ${seed}), solved with α = 1 until the distance to the fixed point has fallen to ${formatNumber(LASSO_ACCURACY)} of its start. Each metric has its own γ*.`,
    charts: [
      { title: "Iterations", x: { ...GAMMA_AXIS, values: gammas }, y: { label: "iterations", log: true }, series },
    ],
    table: { columns: ["metric", "κ", "γ*", "bound at γ*", "actual at γ*"], rows },
  };
}

function aircraftSection({ cold, warm }: Figures["aircraft"]): Section {
  return {
    title: "3. The aircraft",
    text: `ADMM without the polish, to a tolerance of ${AIRCRAFT_SWEEP.tolerance}, on the samples of the pitch manoeuvre in which a limit binds. No linear rate is known here, so the metric and γ* are heuristics. The table is for the cold start.`,
    charts: [
      sweepChart(cold, false, AIRCRAFT_SWEEP.maxIterations),
      sweepChart(warm, true, AIRCRAFT_SWEEP.maxIterations),
    ],
    table: sweepTable(cold),
  };
}

export function figuresPage({ rates, lasso, aircraft }: Figures): Page {
  return {
    title: "The paper's figures, recomputed",
    text: "Pontus Giselsson and Stephen Boyd, Linear Convergence and Metric Selection for Douglas-Rachford Splitting and ADMM.",
    sections: [ratesSection(rates), lassoSection(lasso), aircraftSection(aircraft)],
  };
}
