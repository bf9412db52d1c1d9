// The report of an identification: the fit, what is left over, and the step responses.
import type { Identification } from "../../offline/identify/types.js";
import { percent } from "../../offline/identify/wording.js";
import { withUnit } from "../report/format.js";
import { renderPage } from "../report/page.js";
import type { Chart, Section, Values } from "../report/types.js";
import { fitTable, gainUnit, headline, joined, modeTable, pathTable, residualOf } from "./words.js";

function withGaps(values: number[]): Values {
  return values.map((value) => (Number.isNaN(value) ? null : value));
}

function stepChart(found: Identification, path: Identification["paths"][number]): Chart {
  const { from, to, step } = path;
  return {
    title: `${from} → ${to}`,
    x: { label: "time (s)", values: step.time },
    y: { label: gainUnit(found, { ...path, integrates: false }) || to },
    series: [{ label: to, values: step.value, colour: 0 }],
  };
}

function listSection(title: string, column: string, lines: string[]): Section[] {
  return lines.length > 0 ? [{ title, table: { columns: [column], rows: lines.map((line) => [line]) } }] : [];
}

export function identificationReport(found: Identification): string {
  const { outputs, warnings, notes, sampleTime } = found;
  const x = { label: "time (s)", values: joined(found, ({ drives }) => drives[0]).map((_, k) => k * sampleTime) };
  const chart = ({ name, unit }: { name: string; unit: string }, series: Chart["series"], note?: string): Chart => ({
    ...{ title: name, note, x, series },
    y: { label: withUnit(name, unit) },
  });
  const fits = outputs.map((output, i) =>
    chart(
      output,
      [
        { label: "measured", values: withGaps(joined(found, (run) => run.outputs[i])), colour: 7, shape: "dots" },
        { label: "model", values: withGaps(joined(found, (run) => run.predicted[i])), colour: 1 },
      ],
      `fit ${percent(output.fit)}`,
    ),
  );
  const drives = [...found.inputs, ...found.disturbances].map((drive, j) =>
    chart(drive, [
      { label: drive.name, values: withGaps(joined(found, (run) => run.drives[j])), colour: 2, shape: "steps" },
    ]),
  );
  const residuals = outputs.map((output, i) =>
    chart(output, [{ label: "residual", values: withGaps(residualOf(found, i)), colour: 3 }]),
  );
  const intervals = "Each range is a 95% interval. It allows for coloured noise, and takes the model's form as right.";
  return renderPage({
    title: found.model.name ?? "Identification",
    text: `Identified as ${headline(found)}.`,
    facts: [
      ...outputs.map(({ name, fit, heldOutFit }) => ({
        ...{ label: `Fit of ${name}`, value: percent(fit) },
        detail: heldOutFit === null ? "on the rows fitted" : `${percent(heldOutFit)} on rows not fitted`,
      })),
      { label: "Doubts", value: `${warnings.length || "none"}`, alarming: warnings.length > 0 },
    ],
    sections: [
      ...listSection("Doubts", "why the model may be wrong, and the mend", warnings),
      { title: "Paths", text: intervals, table: pathTable(found) },
      ...(found.modes.length > 0
        ? [{ title: "Modes", text: "All the paths share these.", table: modeTable(found) }]
        : []),
      {
        title: "Fit",
        text: "The model runs free: it is given the inputs, and never a reading.",
        charts: [...fits, ...drives],
        table: fitTable(found),
      },
      {
        title: "Residuals",
        text: "Measured less model. Noise has no shape. A shape that follows the inputs is something that the model lacks, and a slow wander is a disturbance.",
        charts: residuals,
      },
      {
        title: "Step responses",
        text: "To a step of one unit at time 0.",
        charts: found.paths.map((path) => stepChart(found, path)),
      },
      ...listSection("The data", "what was made of its faults", notes),
    ],
  });
}
