// From a compiled controller to C99: its constant tables, joined with the runtime.
import { channelsOf } from "../../src/controller/channels.js";
import type { CompiledController } from "../../src/controller/compiled.js";
import { BANNER } from "./banner.js";
import type { Source } from "./constants.js";
import { controllerSource } from "./controller-source.js";
import { keptInFlash } from "./flash.js";
import { avrFootprintOf, footprintOf, type AvrFootprint, type Footprint, type Unit } from "./footprint.js";
import { header } from "./header.js";
import { commentText, requireName } from "./names.js";
import { fitForOneUnit } from "./one-unit.js";
import { record, type Recording } from "./scenarios.js";
import { selfTestSource } from "./self-test-source.js";
import { solverSource } from "./solver-source.js";
import { integerTypeFor, type Sources, type Target } from "./target.js";
import { named, withoutComments } from "./template.js";

/** Every file that a controller may have, after its name. No name holds a hyphen, so two controllers never share one. */
export const FILE_ENDINGS = [".h", ".c", "-qp.c", "-targets.c", "-selftest.c"] as const;

const LONGEST_FLIGHT = 20_000;
/** The self-test lives in flash, so by default it records no more numbers than this. */
const SELF_TEST_NUMBERS = 2000;

export interface GeneratedCode extends Sources {
  footprint: Footprint;
  avrFootprint: AvrFootprint | null;
  /** The host's flight, and how much of it the self-test holds. */
  recording: Recording;
  selfTestSamples: number;
}

function solverSources(compiled: CompiledController, target: Target): Map<string, Source> {
  const { qp, rowChannel, targets } = compiled;
  const channels = channelsOf(compiled.model);
  const sources = new Map([["qp", solverSource({ qp, rowChannel, channels }, target.precision, indexType(compiled))]]);
  if (!targets) return sources;
  // A steady state outside a soft limit would be paid for without end, so targets keep within those too.
  const allHard = channels.map((channel) => ({ ...channel, slope: Infinity }));
  return sources.set("targets", solverSource({ ...targets, channels: allHard }, target.precision, indexType(compiled)));
}

function indexType({ qp, targets }: CompiledController): ReturnType<typeof integerTypeFor> {
  return integerTypeFor(Math.max(qp.G.rows, qp.U.rows, targets?.qp.G.rows ?? 0));
}

/** Only single precision can go on an AVR, so only that is qualified for its flash. */
function finished(sources: Map<string, Source>, { name, precision }: Target, header: string): Map<string, Unit> {
  const units = new Map<string, Unit>();
  for (const [key, { text, tables }] of sources) {
    units.set(key, { tables, ...(precision === "float" ? keptInFlash(text) : { text, leftInRam: [] }) });
  }
  const texts = fitForOneUnit(
    new Map([...units].map(([key, { text }]) => [key, text])),
    header.match(new RegExp(`\\b${name}_\\w+`, "g")) ?? [],
  );
  return new Map([...units].map(([key, unit]) => [key, { ...unit, text: texts.get(key)! }]));
}

export function generate(compiled: CompiledController, target: Target, selfTestSamples?: number): GeneratedCode {
  const { name, precision } = target;
  requireName(name);
  const recording = record(compiled, LONGEST_FLIGHT);
  const { measurement = [], disturbance = [], input } = recording.rows[0];
  const fitting = Math.ceil(SELF_TEST_NUMBERS / (measurement.length + disturbance.length + input.length));
  const samples = Math.min(selfTestSamples ?? fitting, recording.rows.length);

  const declarations = header(compiled, target, indexType(compiled));
  const units = finished(
    new Map([
      ["controller", controllerSource(compiled, precision)],
      ...solverSources(compiled, target),
      ["selftest", selfTestSource(compiled, precision, recording, samples)],
    ]),
    target,
    withoutComments(declarations.text),
  );
  const parts = {
    header: declarations,
    controller: [...units.values()].slice(0, -1),
    selfTest: units.get("selftest")!,
  };
  const banner = `/* ${BANNER} for "${commentText(compiled.model.name)}" (${compiled.checksum}). Do not edit. */\n`;
  const files = new Map([[`${name}.h`, banner + parts.header.text]]);
  for (const [key, { text }] of units) {
    files.set(key === "controller" ? `${name}.c` : `${name}-${key}.c`, banner + named(text, name, key));
  }
  return {
    ...target,
    files,
    footprint: footprintOf(compiled, precision, parts),
    avrFootprint: precision === "float" ? avrFootprintOf(compiled, parts) : null,
    recording,
    selfTestSamples: samples,
  };
}
