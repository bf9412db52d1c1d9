// The log of a run as a table: the time, the inputs that acted, the readings and the measured disturbances.
import { parseCompiled } from "../../src/controller/compiled.js";
import { InputError } from "../../src/errors.js";
import { rigOf } from "../../src/excite/rig.js";
import { LOG_FORMAT } from "../../src/loop/log-format.js";
import { LogReader } from "../../src/loop/log-reader.js";
import { timeOf } from "../../src/loop/sequence.js";
import { inFile } from "../files/errors.js";
import type { Row } from "./split.js";
import { Table, type TableOptions } from "./table.js";

export function isLog(bytes: Buffer): boolean {
  return new RegExp(`^\\W*format\\W+${LOG_FORMAT}"`).test(bytes.toString("utf8", 0, 100));
}

export async function readLogTable(path: string, { onWarning }: TableOptions): Promise<Table> {
  const reader = new LogReader(path);
  try {
    const { controller } = await reader.header();
    const rig = rigOf(inFile(path, () => parseCompiled(controller)).model);
    const rows: Row[] = [];
    const bySeq = new Map<number, Row>();
    for (let record = await reader.next(); record; record = await reader.next()) {
      if (record.type !== "sample") continue;
      const { seq, start, u, applied = [], readings, disturbances = [] } = record;
      if (start) bySeq.clear();
      // As in a trace, an input stands in the row of its command. The device's word for what acted is the better one.
      bySeq.get(seq - 1 - rig.delay)?.cells.splice(1, applied.length, ...applied.map(String));
      const cells = [timeOf(seq, rig.sampleTime), ...u, ...readings, ...disturbances].map(String);
      rows.push({ line: rows.length + 2, cells });
      bySeq.set(seq, rows[rows.length - 1]);
    }
    if (rows.length === 0) throw new InputError(`${path}: the log has no samples`);
    if (reader.truncated) onWarning?.(`${path}: the last line is cut short, and is left out`);
    const signals = [{ name: "time", unit: "s" }, ...rig.inputs, ...rig.outputs, ...rig.disturbances];
    const columns = signals.map(({ name, unit }) => ({ title: name, name, unit }));
    return Object.assign(new Table(path, columns, rows, { given: "." }), { rig });
  } finally {
    reader.close();
  }
}
