import type { SweepPoint } from "../../offline/tuning/sweep.js";
import { formatNumber } from "./format.js";
import type { Chart, Table } from "./types.js";

const METRICS = {
  optimal: { name: "optimal metric", colour: 0 },
  jacobi: { name: "Jacobi", colour: 2 },
  none: { name: "no metric", colour: 1 },
};

export const GAMMA_AXIS = { label: "γ / γ*", log: true };

/** The points of each metric and α, in the order of the sweep. */
export function curvesOf(points: SweepPoint[]): SweepPoint[][] {
  const firsts = points.filter(({ gamma }) => gamma === points[0].gamma);
  return firsts.map((first) => points.filter(({ metric, alpha }) => metric === first.metric && alpha === first.alpha));
}

/** Where samples ran into the cap, the mean is only a lower bound. */
export function meanText({ meanIterations, unsolved }: SweepPoint): string {
  return `${unsolved > 0 ? "≥ " : ""}${formatNumber(meanIterations)}`;
}

/** The fewest iterations, among the points that solved the most samples. */
export function bestOf(points: SweepPoint[]): SweepPoint {
  return points.toSorted((a, b) => a.unsolved - b.unsolved || a.meanIterations - b.meanIterations)[0];
}

export function sweepChart(points: SweepPoint[], warmStart: boolean, cap: number): Chart {
  const curves = curvesOf(points);
  const alphas = [...new Set(points.map(({ alpha }) => alpha))].sort((a, b) => b - a);
  const series = curves.map((curve, index) => {
    const [{ metric, alpha }] = curve;
    // Colour tells the metric and dashes the α, until there are more α than kinds of line.
    const look =
      alphas.length > 2 ? { colour: index } : { colour: METRICS[metric].colour, dashed: alpha !== alphas[0] };
    const values = curve.map(({ meanIterations }) => meanIterations);
    return { label: `${METRICS[metric].name}, α = ${alpha}`, values, shape: "marked" as const, ...look };
  });
  return {
    title: warmStart ? "Warm start" : "Cold start",
    note: `a sample stops at ${cap} iterations`,
    x: { ...GAMMA_AXIS, values: curves[0].map(({ gamma }) => gamma) },
    y: { label: "mean iterations", log: true },
    series,
  };
}

export function sweepTable(points: SweepPoint[]): Table {
  const rows = curvesOf(points).map((curve) => {
    const [atStar, best] = [curve.find(({ gamma }) => gamma === 1), bestOf(curve)];
    return [
      METRICS[best.metric].name,
      `${best.alpha}`,
      atStar ? meanText(atStar) : "",
      meanText(best),
      `${best.gamma}`,
    ];
  });
  return { columns: ["metric", "α", "at γ*", "fewest", "at γ / γ*"], rows };
}
