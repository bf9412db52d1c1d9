// A live sample in a few words: each output beside its reference, then the inputs.
import type { CompiledController } from "../../src/controller/compiled.js";
import type { ControlLoop } from "../../src/loop/index.js";
import { formatNumber } from "../terminal/text.js";
import { steeredSignals } from "../../src/loop/steered.js";

/** So that the inputs still fit on the line. */
const MOST_RESPONSES = 4;

const shown = (value: number): string => (Number.isNaN(value) ? "?" : formatNumber(Math.abs(value) < 1e-9 ? 0 : value));

export function viewSignals(compiled: CompiledController, loop: ControlLoop): string | undefined {
  const row = loop.latest();
  if (!row) return undefined;
  const { model, targets } = compiled;
  const ofPart = (part: "state" | "output", values: number[] = []): [string, string][] =>
    steeredSignals(compiled, part, loop.controller).map(({ name, index }) => [
      name,
      `${shown(values[index])} → ${shown(row.reference[part][index])}`,
    ]);
  // Under a target every state has a reference, but the outputs are what is held.
  const states = targets ? [] : ofPart("state", row.state ?? row.estimate);
  const steered = new Map([...states, ...ofPart("output", row.output)]);
  const measured = model.measures === "state" ? model.states : model.outputs;
  const others = measured.flatMap(({ name }, i) => (steered.has(name) ? [] : [[name, shown(row.measurement![i])]]));
  const responses = [...steered, ...(model.measures === "output" || steered.size === 0 ? others : [])];
  const inputs = model.inputs.map(({ name }, i) => {
    const mode = Number.isNaN(loop.controller.manual[i]) ? "" : " (manual)";
    return `${name} ${shown(row.input[i])}${mode}`;
  });
  const more = responses.length > MOST_RESPONSES ? ["…"] : [];
  return `${[...responses.slice(0, MOST_RESPONSES).map((pair) => pair.join(" ")), ...more].join(", ")} | ${inputs.join(", ")}`;
}
