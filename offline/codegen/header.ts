// NAME.h: the interface in c/controller.h, with this model's sizes, signals and memory.
import type { CompiledContent } from "../../src/controller/compiled.js";
import type { ModelDescription } from "../../src/controller/description.js";
import { realLiteral } from "./constants.js";
import { controllerSizes } from "./controller-sizes.js";
import { structIn, type Struct } from "./memory.js";
import { commentText, wordsOf } from "./names.js";
import { solverSizes } from "./solver-source.js";
import type { IntegerType, Target } from "./target.js";
import { expand, fill, named } from "./template.js";

const PUBLIC_SIZES = ["STATES", "INPUTS", "OUTPUTS", "MEASUREMENTS", "DISTURBANCES", "HORIZON", "DELAY"];

/** An enum that names each place in a vector. */
function placesOf(prefix: string, signals: readonly { name: string; unit: string }[]): string[] {
  if (signals.length === 0) return [];
  const taken = new Set<string>();
  const lines = signals.map(({ name, unit }, place) => {
    let word = wordsOf(name) || String(place);
    while (taken.has(word)) word += `_${place}`;
    taken.add(word);
    const note = commentText([word === name ? "" : name, unit].filter(Boolean).join(", "));
    return `  ${prefix}_${word} = ${place}${place < signals.length - 1 ? "," : ""}${note && ` /* ${note} */`}`;
  });
  return ["enum {", ...lines, "};"];
}

function modelSection(compiled: CompiledContent, { name, precision }: Target): string {
  const { model } = compiled;
  const sizes = controllerSizes(compiled);
  const signals: Record<string, ModelDescription["disturbances"]> = {
    STATE: model.states,
    INPUT: model.inputs,
    OUTPUT: model.outputs,
    DISTURBANCE: model.disturbances,
    CONSTRAINT: model.constraints,
  };
  return [
    `typedef ${precision} ${name}_real;`,
    "",
    `/* A measurement is the ${model.measures === "state" ? "state" : "outputs"}. The sample time is in seconds. */`,
    ...[...PUBLIC_SIZES, ...(sizes.SCHEDULES ? ["SCHEDULE_LENGTH"] : [])].map(
      (size) => `#define ${name}_${size} ${sizes[size]}`,
    ),
    `#define ${name}_SAMPLE_TIME ((${name}_real)${realLiteral(model.sampleTime, precision)})`,
    "",
    "/* Each signal's place in its vector. */",
    ...Object.entries(signals).flatMap(([kind, list]) => placesOf(`${name}_${kind}`, list)),
  ].join("\n");
}

/** `bytes` is the size of a NAME_t. */
export function header(compiled: CompiledContent, target: Target, index: IntegerType): Struct {
  const { name, precision } = target;
  const sizes = controllerSizes(compiled);
  const parts = [`typedef ${index.name} ${name}_index;\n`];
  const nested: Record<string, number> = {};
  for (const [solver, qp] of Object.entries({ qp: compiled.qp, targets: compiled.targets?.qp })) {
    if (!qp) continue;
    const { text, bytes } = structIn("solver/memory.h", solverSizes(qp, precision), { precision, index });
    parts.push(named(text, name, solver));
    nested[`NAME_${solver}_memory`] = bytes;
  }
  if (compiled.estimator) {
    const { text, bytes } = structIn("controller/filter-memory.h", sizes, { precision, index });
    parts.push(named(text, name));
    nested.NAME_filter_memory = bytes;
  }
  const whole = structIn("controller/memory.h", sizes, { precision, index, nested });
  const outline = named(expand("controller.h", sizes, ["model.h", "memory.h"]), name);
  const withMemory = fill(outline, "memory.h", [...parts, named(whole.text, name)].join("\n"));
  // The user's text goes in last, so that nothing in it is taken for a placeholder.
  return { text: fill(withMemory, "model.h", modelSection(compiled, target)), bytes: whole.bytes };
}
