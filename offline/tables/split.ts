// From text to rows of cells. The separator is the one under which most of the text reads as values.
import { parse } from "csv-parse/sync";
import { InputError } from "../../src/errors.js";
import { isValue, sampleOf } from "./cells.js";

export interface Row {
  /** Counted from 1. */
  line: number;
  cells: string[];
}

/** The first wins a tie. A space stands for any run of blanks. */
const SEPARATORS = ["\t", ";", "|", ",", " "];
const SAMPLED_LINES = 60;
const SAMPLED_CHARACTERS = 2000;
/** A quoted cell, a date with its clock time, or a word. */
const WORD = /"[^"]*"|\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4} \d{1,2}:\d\d\S*(?: [AP]M\b)?|[^ \t]+/g;

function unquoted(cell: string): string {
  const text = cell.trim();
  return text.length > 1 && text[0] === '"' && text.endsWith('"') ? text.slice(1, -1).trim() : text;
}

function splitLine(line: string, separator: string): string[] {
  return (separator === " " ? (line.match(WORD) ?? []) : line.split(separator)).map(unquoted);
}

function chooseSeparator(lines: string[]): string {
  const filled = lines.filter((line) => /\d/.test(line));
  const sample = sampleOf(filled, SAMPLED_LINES).map((line) =>
    line.slice(0, SAMPLED_CHARACTERS).replace(/"([^"]*)"/g, (_, cell: string) => (isValue(cell) ? "0" : "text")),
  );
  const scores = SEPARATORS.map((separator) => {
    const rows = sample.map((line) => splitLine(line, separator)).filter((cells) => cells.length > 1);
    // A date's pattern looks only at its start, so it must not count the cells that follow it.
    const values = rows.flat().filter((cell) => isValue(cell) && !/[\t;|]|,.*,/.test(cell));
    return values.reduce((sum, cell) => sum + cell.replaceAll(" ", "").length + 1, 0);
  });
  const best = Math.max(...scores);
  // With one column, no separator occurs, and any will do that cannot be part of a number.
  return best > 0 ? SEPARATORS[scores.indexOf(best)] : "\t";
}

function splitQuoted(text: string, delimiter: string): Row[] {
  const options = { delimiter, record_delimiter: "\n", ltrim: delimiter !== "\t" };
  let line = 1;
  try {
    return parse(text, { ...options, relax_quotes: true, relax_column_count: true }).map((cells) => {
      const row = { line: line++, cells: cells.map(unquoted) };
      for (const cell of cells) if (cell.includes("\n")) line += cell.split("\n").length - 1;
      return row;
    });
  } catch (error) {
    const { records = 0 } = error as { records?: number };
    throw new InputError(`a quotation mark in row ${records + 1} is never closed: close or remove it`);
  }
}

/** `lines` have no line ends. Rows with nothing in them are left out. */
export function splitRows(lines: string[]): { rows: Row[]; separator: string } {
  const separator = chooseSeparator(lines);
  const rows =
    separator !== " " && lines.some((line) => line.includes('"'))
      ? splitQuoted(lines.join("\n"), separator)
      : lines.map((line, i) => ({ line: i + 1, cells: splitLine(line, separator) }));
  return { rows: rows.filter(({ cells }) => cells.some((cell) => cell !== "")), separator };
}

/** Names may hold spaces too. They are told apart by wider gaps, or by the brackets of their units. */
export function splitSpacedHeader(line: string, width: number): string[] {
  const text = line.replace(/^\s*[#%]+\s/, "").trim();
  const ways = [WORD, /\S+(?: \S+)*/g, /\S+(?: +[([][^)\]]*[)\]])?/g, /[^\s][^)\]]*[)\]]/g];
  const splits = ways.map((pattern) => (text.match(pattern) ?? []).map(unquoted));
  return splits.find((cells) => cells.length === width) ?? splits[0];
}
