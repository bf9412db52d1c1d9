// What a generated controller needs of a chip, in bytes.
import type { CompiledContent } from "../../src/controller/compiled.js";
import { isDense } from "../../src/solver/tables.js";
import { portableCode } from "./flash.js";
import { avrBytesOf, type Struct } from "./memory.js";
import { stageWidth } from "./panels.js";
import { REAL_BYTES, type Precision } from "./target.js";

/** One finished C file. */
export interface Unit {
  text: string;
  /** The bytes of each table, by its name. */
  tables: Map<string, number>;
  /** The tables that an AVR cannot keep in flash. */
  leftInRam: string[];
}

export interface Footprint {
  /** Exact. */
  tables: number;
  /** The size of a NAME_t, which is exact too, with any tables that are copied to RAM. */
  memory: number;
  /** These depend on the compiler. */
  code: number;
  stack: number;
  selfTest: number;
}

export interface AvrFootprint extends Footprint {
  largestObject: number;
}

/**
 * Fitted to GCC 12 at -O2 for a Cortex-M4F, and to the Arduino tools' GCC 5 for an AVR, over the models of the tests.
 * Code grows with the tokens of its source, so the fit holds whichever parts a model uses. `library` is what it takes
 * from the C library, which without an FPU includes the arithmetic.
 */
const FITS = {
  float: { library: 600, perToken: 1.22, stack: 680 },
  double: { library: 3600, perToken: 1.65, stack: 1260 },
  avr: { library: 2000, perToken: 2.05, stack: 600 },
};

function sum(values: Iterable<number>): number {
  return [...values].reduce((total, value) => total + value, 0);
}

/** The frames of the estimator's and the targets' calls, in numbers. */
const DEEPER_CALLS = 16;

/** A step's only arrays on the stack are a few vectors as long as a stage, the state or a measurement. */
function stackReals({ model, qp, estimator }: CompiledContent): number {
  const predicts = estimator !== null || model.delay > 0 || model.preview;
  const ofSweep = isDense(qp.F) ? 0 : 4 * stageWidth(qp.F);
  const vectors = 3 * model.states.length + 3 * model.outputs.length + model.inputs.length + model.disturbances.length;
  return ofSweep + (predicts ? DEEPER_CALLS + vectors : 0);
}

export interface Parts {
  header: Struct;
  controller: Unit[];
  selfTest: Unit;
}

export function footprintOf(compiled: CompiledContent, chip: Precision | "avr", parts: Parts): Footprint {
  const { library, perToken, stack } = FITS[chip];
  const codeOf = ({ text }: Unit): number => Math.round(perToken * portableCode(text).length);
  const tablesOf = ({ tables }: Unit): number => sum(tables.values());
  return {
    tables: sum(parts.controller.map(tablesOf)),
    memory: parts.header.bytes,
    code: library + sum(parts.controller.map(codeOf)),
    stack: stack + stackReals(compiled) * REAL_BYTES[chip === "avr" ? "float" : chip],
    selfTest: codeOf(parts.selfTest) + tablesOf(parts.selfTest),
  };
}

/** The status names and the maps' addresses. */
const AVR_CONSTANTS = 130;

export function avrFootprintOf(compiled: CompiledContent, parts: Parts): AvrFootprint {
  const units = [...parts.controller, parts.selfTest];
  const struct = avrBytesOf(parts.header.text);
  const copied = sum(units.flatMap(({ tables, leftInRam }) => leftInRam.map((name) => tables.get(name) ?? 0)));
  const largestObject = Math.max(struct, ...units.flatMap(({ tables }) => [...tables.values()]));
  return { ...footprintOf(compiled, "avr", parts), memory: struct + copied + AVR_CONSTANTS, largestObject };
}
