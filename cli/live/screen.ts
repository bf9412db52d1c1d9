// Standard error during a live run: notices, under them the status line, and under that a prompt if someone can type.
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { createInterface, type Interface } from "node:readline";
import { Progress } from "../terminal/progress.js";
import { printable } from "../terminal/text.js";

const PROMPT = "> ";

const progress = new Progress();
let prompt: Interface | undefined;
let status = "";

/** A background job that touches its terminal is frozen by the system, with the plant in flight. */
export function ownsTerminal(): boolean {
  if (![process.stdin, process.stderr].every(({ isTTY }) => isTTY)) return false;
  if (process.platform === "win32") return true;
  try {
    const stat =
      existsSync("/proc/self/stat") && readFileSync("/proc/self/stat", "utf8").split(") ").at(-1)!.split(" ");
    const ask = (): string => execFileSync("ps", ["-o", "pgid=,tpgid=", "-p", `${process.pid}`], { encoding: "utf8" });
    const [own, foreground] = stat ? [stat[2], stat[5]] : ask().trim().split(/\s+/);
    return own === foreground;
  } catch {
    return false;
  }
}

/** Erases from the status line down, writes `above` in its place, and draws the rest again. */
function redraw(rowsUp: number, above = ""): void {
  const { rows } = prompt!.getCursorPos();
  const line = status.slice(0, (process.stderr.columns || 80) - 1);
  process.stderr.write(`\x1b[${rowsUp + rows}F\x1b[J${above}${line}${"\n".repeat(1 + rows)}`);
  prompt!.prompt(true);
}

export function notice(text: string): void {
  if (prompt) return redraw(1, `${printable(text)}\n`);
  progress.clear();
  console.error(printable(text));
}

export function showStatus(line: string): void {
  status = printable(line);
  if (prompt) redraw(1);
  else progress.show(status);
}

export function clearStatus(): void {
  progress.clear();
}

/** Returns the way to close it. */
export function openPrompt(names: string[], onLine: (line: string) => void): () => void {
  const completer = (typed: string): [string[], string] => [names.filter((name) => name.startsWith(typed)), typed];
  const opened = (prompt = createInterface({
    input: process.stdin,
    output: process.stderr,
    prompt: PROMPT,
    completer,
  }));
  opened.on("line", (line) => {
    const rows = Math.floor((PROMPT.length + line.length) / (process.stderr.columns || 80));
    redraw(2 + rows, `${PROMPT}${printable(line)}\n`);
    onLine(line);
  });
  opened.on("SIGINT", () => process.emit("SIGINT", "SIGINT"));
  opened.on("SIGTSTP", () => notice("Ctrl-Z would freeze the controller; Ctrl-C or stop ends it safely"));
  opened.on("error", () => {});
  opened.on("close", () => {
    prompt = undefined;
    process.stderr.write("\x1b[1F\x1b[J");
  });
  process.stderr.write("\n");
  opened.prompt();
  return () => opened.close();
}
