import { argument, complex, modulus, over, plus, type Complex } from "../../offline/algebra/complex.js";
import type { Point } from "../../offline/review/response.js";
import type { Review } from "../../offline/review/review.js";
import { formatNumber } from "../report/format.js";
import { renderPage } from "../report/page.js";
import type { Chart, Fact, Section } from "../report/types.js";
import { percent, sectionsOf, verdictOf } from "./sections.js";

const ROOM = { poles: 60, columns: 24 };
/** The charts start this far above the lowest frequency, which only stands for the steady state. */
const ABOVE_LOWEST = 30;

const least = (values: (number | null)[]): number => Math.min(...values.map((value) => value ?? Infinity));

function factsOf(review: Review): Fact[] {
  const { findings, stable, poles, margins, robustness, search } = review;
  const has = (topic: string): boolean => findings.some((finding) => finding.topic === topic);
  const bounded = (value: number, shown: string): string => (value < Infinity ? shown : "any");
  const [gain, phase] = [
    least(margins.map(({ gainUp }) => gainUp)),
    least(margins.map(({ phaseDegrees }) => phaseDegrees)),
  ];
  const damping = Math.min(1, ...poles.map((pole) => pole.damping));
  return [
    { label: "Verdict", value: verdictOf(review), alarming: findings.length > 0 },
    {
      label: "Least damping",
      value: stable ? formatNumber(damping, 2) : "unstable",
      alarming: !stable || has("damping"),
    },
    { label: "Gain margin", value: bounded(gain, `× ${formatNumber(gain)}`), alarming: !stable || has("margins") },
    { label: "Phase margin", value: bounded(phase, `${formatNumber(phase)}°`), alarming: !stable || has("margins") },
    { label: "Model error survived", value: percent(robustness.survives), alarming: !stable || has("robustness") },
    {
      label: "Least maxIterations",
      value: `${search.leastMaxIterations}`,
      detail: "by a search",
      alarming: has("work"),
    },
  ];
}

function chartsOf({ margins, sampleTime }: Review, response: Point[]): Chart[] {
  const points = response.filter(({ angle }) => angle >= ABOVE_LOWEST * response[0].angle);
  if (points.every(({ returned }) => returned.every((value) => modulus(value) === 0))) return [];
  const x = {
    label: "frequency (Hz)",
    log: true,
    values: points.map(({ angle }) => angle / (2 * Math.PI * sampleTime)),
  };
  const decibels = (value: Complex): number | null => (modulus(value) > 0 ? 20 * Math.log10(modulus(value)) : null);
  const chart = (
    title: string,
    note: string,
    label: string,
    valueOf: (returned: Complex, sensitivity: Complex) => number | null,
  ): Chart => ({
    title,
    note,
    x,
    y: { label },
    series: margins.map(({ input }, i) => ({
      label: input,
      colour: i,
      values: points.map(({ returned }) => valueOf(returned[i], plus(complex(1), returned[i]))),
    })),
  });
  return [
    chart("Loop gain", "broken at each input", "gain (dB)", (M, S) => decibels(over(M, S))),
    chart("Loop phase", "from the critical point", "phase (°)", (M, S) => (argument(over(M, S)) * 180) / Math.PI),
    chart("Sensitivity", "what is left of a load", "gain (dB)", (_, S) => decibels(S)),
    chart("Complementary sensitivity", "what the input does about it", "gain (dB)", decibels),
  ];
}

export function reviewPage(review: Review, response: Point[]): string {
  const listOf = (title: string, findings: Review["findings"]): Section[] =>
    findings.length > 0
      ? [{ title, table: { columns: ["key", "why"], rows: findings.map(({ key, message }) => [key, message]) } }]
      : [];
  const charts = chartsOf(review, response);
  const sections = sectionsOf(review, ROOM).map((section) =>
    section.title === "Margins" && charts.length > 0 ? { ...section, charts } : section,
  );
  return renderPage({
    title: `Review of ${review.name}`,
    facts: factsOf(review),
    sections: [...listOf("To mend", review.findings), ...listOf("Worth knowing", review.notes), ...sections],
  });
}
