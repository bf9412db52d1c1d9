// The sizes and tables of c/solver/staged/.
import { sizesOf, type GainTables, type StagedOptimumTables } from "../../src/solver/staged/tables.js";
import type { Constants } from "./constants.js";
import { integerTypeFor, type Sizes } from "./target.js";

export function stagedSizes(tables: StagedOptimumTables): Sizes {
  const [stages, states, computed, slide, parameters, mostVariables] = sizesOf(tables);
  const head = slide + parameters + mostVariables;
  return {
    STAGED_STAGES: stages,
    STAGED_STATES: states,
    STAGED_PARAMETERS: parameters,
    STAGED_HEAD: head,
    COMPUTED: computed,
    SLIDE: slide,
    BUFFER_LENGTH: head + stages * slide + states,
    SCRATCH_LENGTH: Math.max(computed, mostVariables),
    RESIDUAL_COUNT: tables.residuals,
    PASSES: tables.passes,
  };
}

export function writeStagedTables(constants: Constants, tables: StagedOptimumTables, scale: number): void {
  const { gains, admmGains, column } = tables;
  const place = integerTypeFor(Math.max(gains.values.length, admmGains?.values.length ?? 0));
  constants.line(`typedef ${place.name} gain_place;`);
  constants.line(`#define ROW_SCALE ((real)${scale})`);
  const writeGains = (prefix: string, { start, width, values }: GainTables): void => {
    constants.integers(`${prefix}_start`, start, place);
    constants.integers(`${prefix}_width`, width, place);
    constants.reals(`${prefix}_values`, values);
  };
  writeGains("gain", gains);
  if (admmGains) writeGains("admm_gain", admmGains);
  const lists = {
    stage_kind: tables.kind,
    staged_variable_start: tables.variableStart,
    staged_row_start: tables.rowStart,
    section_start: tables.sectionStart,
    entry_start: tables.entryStart,
    answer_at: tables.answerAt,
    sources: tables.sources,
  };
  for (const [name, values] of Object.entries(lists)) constants.integers(name, values);
  constants.integers("entry_column", column, integerTypeFor(column.reduce((a, b) => Math.max(a, Math.abs(b)), 0)));
  constants.reals("entry_value", tables.values);
  constants.reals("row_scale", tables.rowScale);
}
