// A fit in words and tables, for the terminal and the report alike.
import type { Estimate, Findings, Lags, PathEstimate } from "../../offline/identify/types.js";
import { counted, percent, rounded } from "../../offline/identify/wording.js";
import type { Table } from "../report/types.js";

/** An interval whose two sides differ by more than this factor is shown by its ends. */
const LOPSIDED = 1.5;

function shown(value: number): string {
  return value !== 0 && (Math.abs(value) < 1e-4 || Math.abs(value) >= 1e7) ? value.toExponential() : String(value);
}

/** To the digits that its interval supports. */
function estimateText({ value, low, high }: Estimate): string {
  const [below, above] = [value - low, high - value];
  const reach = Math.max(below, above);
  if (reach < 1e-4 * Math.abs(value) || reach === 0) return shown(rounded(value, 4));
  const text = (number: number, digits = 2): string =>
    shown(rounded(number, digits, Math.min(reach, Math.abs(number))));
  return reach > LOPSIDED * Math.min(below, above)
    ? `${text(value)} (${text(low)} to ${text(high)})`
    : `${text(value)} ± ${text(reach)}`;
}

function lagsText({ timeConstants, damping, lead }: Lags & Pick<PathEstimate, "lead">): string {
  const others = [damping && `damping ${estimateText(damping)}`, lead && `lead ${estimateText(lead)}`];
  return [...timeConstants.map(estimateText), ...others].filter(Boolean).join(", ");
}

export function gainUnit({ inputs, disturbances, outputs }: Findings, { from, to, integrates }: PathEstimate): string {
  const above = outputs.find(({ name }) => name === to)!.unit;
  const below = [...inputs, ...disturbances].find(({ name }) => name === from)!.unit;
  const per = [below, integrates ? "s" : ""].filter(Boolean).map((unit) => ` per ${unit}`);
  return (above + per.join("")).trim();
}

export function headline({ structure, modes, runs, sampleTime, paths }: Findings): string {
  const samples = runs.reduce((sum, { outputs }) => sum + outputs[0].length, 0);
  const kind =
    structure === "transfer" ? "transfer functions" : `a state-space model of ${counted(modes.length, "mode")}`;
  const integrator = structure !== "transfer" && paths.some(({ integrates }) => integrates) ? " and integration" : "";
  return `${kind}${integrator}, from ${samples} samples of ${sampleTime} s${runs.length > 1 ? ` in ${runs.length} parts` : ""}`;
}

export function fitTable({ outputs }: Findings): Table {
  const isHeldOut = outputs.some(({ heldOutFit }) => heldOutFit !== null);
  return {
    columns: ["output", "free-running fit", ...(isHeldOut ? ["on rows not fitted"] : []), "residual", "noise"],
    rows: outputs.map(({ name, unit, fit, heldOutFit, residual, noise }) => [
      name,
      ...[fit, heldOutFit].flatMap((value) => (value === null ? [] : percent(value))),
      ...[residual, noise].map((deviation) => `${shown(rounded(deviation, 2))} ${unit}`.trim()),
    ]),
  };
}

/** Every pair of a drive and an output, with its path if it has one. */
export function pairsOf({ inputs, disturbances, outputs, paths }: Findings): { label: string; path?: PathEstimate }[] {
  return outputs.flatMap((output) =>
    [...inputs, ...disturbances].map(({ name }) => ({
      label: `${name} → ${output.name}`,
      path: paths.find(({ from, to }) => from === name && to === output.name),
    })),
  );
}

export function pathTable(findings: Findings): Table {
  const hasLags = findings.structure === "transfer";
  return {
    columns: ["path", "gain", ...(hasLags ? ["time constants (s)"] : []), "dead time (s)"],
    rows: pairsOf(findings).map(({ label, path }) => [
      label,
      path ? `${estimateText(path.gain)} ${gainUnit(findings, path)}`.trim() : "none seen",
      ...(hasLags
        ? [path ? [path.integrates ? "integrates" : "", lagsText(path)].filter(Boolean).join(", ") : ""]
        : []),
      path ? estimateText(path.deadTime) : "",
    ]),
  };
}

export function modeTable({ modes }: Findings): Table {
  return {
    columns: ["mode", "time constant (s)", "damping"],
    rows: modes.map(({ timeConstants, damping }, n) => [
      `${n + 1}`,
      estimateText(timeConstants[0]),
      damping ? estimateText(damping) : "",
    ]),
  };
}

/** The runs end to end, with a missing sample between them. */
export function joined({ runs }: Findings, pick: (run: Findings["runs"][number]) => Float64Array): number[] {
  return runs.flatMap((run, n) => [...(n > 0 ? [NaN] : []), ...pick(run)]);
}

export function residualOf(findings: Findings, output: number): number[] {
  return joined(findings, ({ outputs, predicted }) => outputs[output].map((value, k) => value - predicted[output][k]));
}
