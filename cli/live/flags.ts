// The flags of the commands that run over a link.
import type { Command } from "commander";
import type { Faults } from "../../src/links/faults.js";
import { numberParser, positiveInteger, probability, wholeNumber } from "../flags.js";

export interface OutputFlags {
  csv?: string;
  report?: string;
  json?: boolean;
}

export interface WatchFlags {
  steps?: number;
  timeout?: number;
  wait?: number;
}

export interface SteeringFlags {
  reference?: string[];
  commands?: string;
}

export interface FaultFlags {
  injectLoss?: number;
  injectBurst?: number;
  injectCorruption?: number;
  injectDelay?: number;
  seed?: number;
}

export const LINK_HELP = `
Links:
  serial:/dev/ttyACM0?baud=115200          binary frames (see trimtab firmware)
  serial:COM3?baud=115200&format=text      lines of SEQ,v1,v2,…
  mqtt://localhost:1883/PREFIX             JSON on PREFIX/measurement and PREFIX/command
  mqtt://localhost/PREFIX?plan=3&digits=6  shorter commands, for a small client
  mqtts://USER@HOST/PREFIX?ca=FILE&cert=FILE&key=FILE
The password comes from TRIMTAB_MQTT_PASSWORD, or from passwordFile=FILE in the URL.
Quote a URL that holds ? or &.`;

const MAX_DELAY_SAMPLES = 1000;
export const seconds = numberParser("a number of seconds, 0 or more", (value) => value >= 0);
const samples = numberParser(`from 0 to ${MAX_DELAY_SAMPLES} samples`, (n) => n >= 0 && n <= MAX_DELAY_SAMPLES);

export function addOutputFlags(command: Command): Command {
  return command
    .option("--csv <file>", "write the trace; - is standard output")
    .option("--report <file>", "write a self-contained HTML report")
    .option("--json", "print the summary as JSON");
}

export function addWatchFlags(command: Command): Command {
  return command
    .option("--steps <count>", "finish after this many samples", positiveInteger)
    .option("--timeout <seconds>", "the silence that ends the run; 0 is never (default: 5, or five samples)", seconds);
}

export const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export function addSteeringFlags(command: Command): Command {
  return command
    .option("--reference <name=value>", "the first reference, as in T1=45; repeat it for more", collect)
    .option("--commands <file>", "take changes, one a line, from a file or a pipe; - is standard input");
}

export function addFaultFlags(command: Command): Command {
  return command
    .option("--inject-loss <chance>", "lose messages, in both directions", probability)
    .option("--inject-burst <count>", "messages in a row that each loss takes (default: 1)", positiveInteger)
    .option("--inject-corruption <chance>", "damage messages, in both directions", probability)
    .option("--inject-delay <samples>", "make the link this slow; the model's delay says how slow it may be", samples)
    .option("--seed <number>", "which messages the faults strike (default: 1)", wholeNumber);
}

export function faultsOf(flags: FaultFlags, sampleTime: number): Faults {
  const { injectLoss: loss, injectBurst: burst, injectCorruption: corruption, injectDelay = 0, seed } = flags;
  // A whole number of samples would land on the device's tick, and jitter would decide which side of it.
  const pastTick = injectDelay > 0 && Number.isInteger(injectDelay) ? 0.2 : 0;
  return { loss, burst, corruption, delay: (injectDelay + pastTick) * sampleTime, seed };
}

/** A warning if the injected delay is more than the model allows for. */
export function delayWarning({ injectDelay = 0 }: FaultFlags, modelDelay: number): string | undefined {
  if (injectDelay < modelDelay + 1) return undefined;
  const mend = `set "delay": ${Math.floor(injectDelay)} in the model`;
  return `with --inject-delay ${injectDelay} every command misses its sample, as the model's delay is ${modelDelay}; ${mend}`;
}
