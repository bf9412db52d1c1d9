// An identification in the terminal: the fit, the residuals, and each path with its step response.
import type { Findings, PathEstimate } from "../../offline/identify/types.js";
import { fitTable, headline, joined, modeTable, pairsOf, pathTable, residualOf } from "../../ui/identify/words.js";
import { withUnit } from "../../ui/report/format.js";
import type { Table } from "../../ui/report/types.js";
import { Envelope } from "./envelope.js";
import { plot, type Panel, type PlotStyle } from "./plot.js";
import { formatNumber, printable, table } from "./text.js";

const MOST_PLOTTED = 4;
const BARS = "▁▂▃▄▅▆▇█";
const SPARK_WIDTH = 12;

function envelopeOf(values: number[]): Envelope {
  const envelope = new Envelope();
  for (const value of values) envelope.add(value);
  return envelope;
}

function spark({ step: { value } }: PathEstimate): string {
  const [low, high] = [Math.min(...value), Math.max(...value)];
  const points = Array.from(
    { length: SPARK_WIDTH },
    (_, n) => value[Math.round((n * (value.length - 1)) / (SPARK_WIDTH - 1))],
  );
  return points.map((point) => BARS[Math.round(((BARS.length - 1) * (point - low)) / (high - low)) || 0]).join("");
}

function lines({ columns, rows }: Table): string[] {
  return ["", ...table([columns, ...rows].map((row) => row.map(printable)))];
}

export function viewIdentification(name: string, found: Findings, style: PlotStyle): string {
  const worst = found.outputs.toSorted((a, b) => a.fit - b.fit).slice(0, MOST_PLOTTED);
  const panels = found.outputs.flatMap((output, i): Panel[] => {
    if (!worst.includes(output)) return [];
    const title = printable(withUnit(output.name, output.unit));
    const [model, measured] = (["predicted", "outputs"] as const).map((key) =>
      envelopeOf(joined(found, (run) => run[key][i])),
    );
    return [
      { title, values: model, reference: measured, limits: [] },
      { title: `${title}, measured less model`, values: envelopeOf(residualOf(found, i)), limits: [] },
    ];
  });
  const end = `${formatNumber(panels[0].values.length * found.sampleTime)} s`;
  const paths = pathTable(found);
  const sparks = pairsOf(found).map(({ path }) => (path ? spark(path) : ""));
  return [
    printable(`${name}: ${headline(found)}`),
    "",
    ...plot(panels, end, { ...style, legend: { value: "model", reference: "measured" } }),
    ...lines(fitTable(found)),
    ...lines({ columns: [...paths.columns, "step response"], rows: paths.rows.map((row, n) => [...row, sparks[n]]) }),
    ...(found.modes.length > 0 ? lines(modeTable(found)) : []),
    "",
    `  Ranges are 95% intervals. Step responses are drawn over ${formatNumber(found.paths[0].step.time.at(-1)!, 3)} s.`,
  ].join("\n");
}
