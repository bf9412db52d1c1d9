// Changes from the command line, a file, a pipe or the keyboard, on their way to the loops.
import type { CompiledController } from "../../src/controller/compiled.js";
import { InputError } from "../../src/errors.js";
import type { ControlLoop } from "../../src/loop/index.js";
import { isStandardOutput } from "../outputs.js";
import type { OutputFlags, SteeringFlags } from "./flags.js";
import { isStandardInput, readLines } from "./line-source.js";
import { notice, openPrompt, ownsTerminal } from "./screen.js";
import { Shorthand, SHORTHAND_HELP } from "./shorthand.js";

const QUOTED_CHARACTERS = 60;

/** Sets the first references, and takes changes until the returned function is called. */
export function steer(
  compiled: CompiledController,
  loops: ControlLoop[],
  flags: SteeringFlags & OutputFlags,
): () => void {
  const rigs = loops.map((loop) => ({ loop, shorthand: new Shorthand(compiled, loop.controller) }));
  const [{ shorthand }] = rigs;
  for (const text of flags.reference ?? []) {
    try {
      for (const change of shorthand.readReferences(text)) loops.forEach((loop) => loop.change(change));
    } catch (error) {
      throw error instanceof InputError ? new InputError(`--reference ${text}: ${error.message}`) : error;
    }
  }

  const take = (text: string): void => {
    const line = text.trim();
    if (line === "" || line.startsWith("#")) return;
    if (/^(help|\?)$/i.test(line)) return SHORTHAND_HELP.forEach(notice);
    try {
      const [, rig, rest = line] = /^(\d+):\s*(.*)$/s.exec(line) ?? [];
      if (rig && !loops[Number(rig) - 1]) throw new InputError(`the rigs are numbered from 1 to ${loops.length}`);
      for (const one of rig ? [rigs[Number(rig) - 1]] : rigs) one.loop.change(one.shorthand.read(rest));
    } catch (error) {
      // Whatever is wrong with a line, the plant stays under control.
      const quoted = line.length > QUOTED_CHARACTERS ? `${line.slice(0, QUOTED_CHARACTERS)}…` : line;
      notice(`refused ${quoted}: ${(error as Error).message}`);
    }
  };

  const { commands } = flags;
  const hasScreen = process.stdout.isTTY && !isStandardOutput(flags.csv);
  const isTyped = (isStandardInput(commands) || hasScreen) && ownsTerminal();
  const closers: (() => void)[] = [];
  if (commands !== undefined && !(isTyped && isStandardInput(commands))) {
    closers.push(readLines(commands, { line: take, problem: (text) => notice(`--commands: ${text}`) }));
  }
  if (isTyped) {
    notice(`type a change, such as ${shorthand.example}; help lists them, and stop ends the run`);
    closers.push(openPrompt(shorthand.names, take));
  }
  return () => closers.forEach((close) => close());
}
