// A finished simulation for the terminal: a plot of the signals that matter most, and a few lines of figures.
import { counted } from "../../offline/model/wording.js";
import type { Channel, RunSummary } from "../run-summary.js";
import { plot, type Panel, type PlotStyle } from "./plot.js";
import { formatMicroseconds, formatNumber, printable, table } from "./text.js";

const MOST_PANELS = { responses: 4, inputs: 2 };
const MOST_VIOLATIONS = 4;
const WIDEST_PLOT = 110;
/** A signal that rides its limit is off it by rounding error, which is no violation. */
const ROUNDING = 1e-7;

export function terminalStyle(): PlotStyle {
  const { isTTY, columns } = process.stdout;
  return { width: Math.min(columns || 80, WIDEST_PLOT), colour: isTTY === true && process.stdout.hasColors() };
}

/** `more` are further rows of the figures, each a label and its text. */
export function viewRun(summary: RunSummary, style: PlotStyle, more: string[][] = []): string {
  const { model, channels, steps } = summary;
  const responses = mostTelling(responsesOf(summary), MOST_PANELS.responses);
  const panels = [...responses, ...mostTelling(channels.inputs, MOST_PANELS.inputs)].map(toPanel);
  const duration = `${formatNumber(steps * model.sampleTime)} s`;
  const heading = `${printable(model.name)}: ${counted(steps, "sample")} of ${formatNumber(model.sampleTime)} s`;
  return [heading, "", ...plot(panels, duration, style), "", ...table([...figures(summary), ...more])].join("\n");
}

function infeasibleMend({ inputs, scenario }: RunSummary["model"]): string {
  const outOfReach = inputs.find(({ min, max, minMove, maxMove }, i) => {
    const start = scenario!.initialInput[i];
    return start + (maxMove ?? Infinity) < (min ?? -Infinity) || start + (minMove ?? -Infinity) > (max ?? Infinity);
  });
  return outOfReach
    ? `${printable(outOfReach.name)} starts more than a move outside its limits, so set scenario.initialInput`
    : "a hard limit that cannot always be met needs a soft cost";
}

/** Why the run counts as failed, if it does. */
export function failureOf({ model, diverged, steps, statuses, firstFailedStep }: RunSummary): string | undefined {
  if (diverged) {
    return (
      `the loop diverged within ${counted(steps, "sample")}: the plant may be beyond what the input limits can hold, ` +
      'or may need a longer horizon or weights.terminal "lqr"'
    );
  }
  if (firstFailedStep === null) return undefined;
  const mend = statuses.infeasible ? `; ${infeasibleMend(model)}` : "";
  const failed = steps - statuses.solved - (statuses["bad-measurement"] ?? 0);
  return `${failed} of ${counted(steps, "sample")} not solved, the first at step ${firstFailedStep}${mend}`;
}

/** The outputs, with any state that nears its own limit. Outputs that only repeat the states give way to them. */
function responsesOf({ model, channels: { states, outputs, constraints } }: RunSummary): Channel[] {
  const { C } = model.plant;
  const isIdentity = C.length === states.length && C.every((row, i) => row.every((c, j) => c === (i === j ? 1 : 0)));
  const isReferenced = model.scenario?.reference.some(({ output }) => output);
  const repeatsStates = isIdentity && !isReferenced && outputs.every(({ signal }, i) => signal.name === `y${i + 1}`);
  const [main, others] = repeatsStates ? [states, outputs] : [outputs, states];
  return [...main, ...[...others, ...constraints].filter(reachesLimit)];
}

function mostTelling(channels: Channel[], count: number): Channel[] {
  const interest = (channel: Channel): number => {
    const { reference, values } = channel;
    const isSteered = reference !== undefined && (reference.low !== 0 || reference.high !== 0);
    return 4 * Number(isSteered) + 2 * Number(reachesLimit(channel)) + Number(values.high > values.low);
  };
  const chosen = channels.toSorted((a, b) => interest(b) - interest(a)).slice(0, count);
  return channels.filter((channel) => chosen.includes(channel));
}

function toPanel({ signal, values, reference, limits }: Channel): Panel {
  const title = printable(signal.unit ? `${signal.name} (${signal.unit})` : signal.name);
  return { title, values, reference, limits };
}

function figures(summary: RunSummary): string[][] {
  const { statuses, steps, iterations, solveMicroseconds: time } = summary;
  const unsolved = Object.entries(statuses).filter(([status]) => status !== "solved");
  const outcome = [`${statuses.solved} of ${steps}`, ...unsolved.map(([status, count]) => `${count} ${status}`)];
  return [
    ["solved", outcome.join(", ")],
    ["limits", describeLimits(Object.values(summary.channels).flat())],
    ...(summary.cost === undefined ? [] : [["cost", `${formatNumber(summary.cost)}, as price × input`]]),
    ["iterations", `mean ${formatNumber(iterations.mean, 3)}, most ${iterations.max}`],
    ["step time", `mean ${formatMicroseconds(time.mean)}, worst ${formatMicroseconds(time.max)}`],
  ];
}

function describeLimits(channels: Channel[]): string {
  if (channels.every(({ excess }) => excess === -Infinity)) return "none";
  const broken = channels.filter((channel) => channel.excess > rounding(channel));
  if (broken.length === 0) return "all held";
  const named = broken
    .slice(0, MOST_VIOLATIONS)
    .map(({ signal, excess }) => printable(`${signal.name} by ${formatNumber(excess, 3)} ${signal.unit}`.trim()));
  const rest = broken.length > named.length ? [`and ${broken.length - named.length} more`] : [];
  return `exceeded: ${[...named, ...rest].join(", ")}`;
}

function reachesLimit(channel: Channel): boolean {
  return channel.excess >= -rounding(channel);
}

function rounding({ values: { low, high } }: Channel): number {
  return ROUNDING * (high - low + ROUNDING * Math.abs(high));
}
