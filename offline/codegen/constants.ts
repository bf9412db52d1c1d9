// The sizes and constant tables of one C file.
import { InputError } from "../../src/errors.js";
import { integerTypeFor, REAL_BYTES, type IntegerType, type Precision, type Sizes } from "./target.js";
import { expand, fill, withoutComments } from "./template.js";
import { withoutUnused } from "./unused.js";

const LINE_LENGTH = 118;
const LEAST_NORMAL_FLOAT = 2 ** -126;

interface Table {
  type: string;
  bytes: number;
  literals: () => string[];
}

/** The shortest literal that gives this value exactly in that precision. */
export function realLiteral(value: number, precision: Precision): string {
  if (Number.isNaN(value)) return "NAN";
  if (!Number.isFinite(value)) return value > 0 ? "INFINITY" : "-INFINITY";
  if (precision === "double") return Math.abs(value) < 2 ** 31 ? String(value) : value.toExponential();
  const single = Math.fround(value);
  if (!Number.isFinite(single)) {
    throw new InputError(
      `single precision cannot hold ${value.toExponential(1)}, which this controller needs; ` +
        "choose units nearer the signals' sizes, or leave out --float",
    );
  }
  if (Math.abs(single) < LEAST_NORMAL_FLOAT) return "0";
  let digits = 1;
  while (Math.fround(Number(single.toPrecision(digits))) !== single) digits++;
  const text = String(Number(single.toPrecision(digits)));
  return /[.e]/.test(text) ? `${text}f` : `${text}.0f`;
}

function wrapped(literals: string[]): string {
  const lines = [""];
  for (const literal of literals) {
    if (lines[lines.length - 1].length + literal.length >= LINE_LENGTH) lines.push("");
    lines[lines.length - 1] += ` ${literal},`;
  }
  return lines.map((line) => ` ${line}`).join("\n");
}

export interface Source {
  text: string;
  /** The bytes of each table, by its name. */
  tables: Map<string, number>;
}

export class Constants {
  private readonly tables = new Map<string, Table>();
  private readonly lines: string[] = [];

  constructor(
    private readonly precision: Precision,
    private readonly sizes: Sizes,
  ) {}

  /** C has no empty arrays, so an empty table gets one entry. */
  reals(name: string, values: readonly number[]): void {
    const entries = values.length > 0 ? values : [0];
    const literals = (): string[] => entries.map((value) => realLiteral(value, this.precision));
    this.tables.set(name, { type: "real", bytes: entries.length * REAL_BYTES[this.precision], literals });
  }

  integers(name: string, values: readonly number[], type?: IntegerType): void {
    const entries = values.length > 0 ? values : [0];
    const { name: typeName, bytes } = type ?? integerTypeFor(entries.reduce((a, b) => Math.max(a, b)));
    this.tables.set(name, { type: typeName, bytes: entries.length * bytes, literals: () => entries.map(String) });
  }

  line(text: string): void {
    this.lines.push(text);
  }

  /** A file of c/, with those of the sizes and tables that its code uses in place of "tables.h". */
  writeInto(path: string): Source {
    const code = withoutUnused(expand(path, { ...this.sizes, SINGLE: this.precision === "float" }, ["tables.h"]));
    const used = new Set(withoutComments(code).match(/(?<![.>\w])\w+/g));
    const sizes = Object.entries(this.sizes).filter(([name]) => used.has(name));
    const tables = [...this.tables].filter(([name]) => used.has(name));
    const parts = [
      "\n/* ---- This controller's sizes and tables ---- */",
      [...sizes.map(([name, value]) => `#define ${name} ${Number(value)}`), ...this.lines].join("\n"),
      ...tables.map(([name, { type, literals }]) => {
        const entries = literals();
        return `static const ${type} ${name}[${entries.length}] = {\n${wrapped(entries)}\n};`;
      }),
    ];
    const bytes = new Map(tables.map(([name, table]) => [name, table.bytes]));
    return { text: fill(code, "tables.h", parts.join("\n\n")), tables: bytes };
  }
}
