import { Option, type Command } from "commander";
import { stringify } from "csv-stringify/sync";
import { checkWritable, writeFileAtomically } from "../../offline/files/write.js";
import type { ModelDescription } from "../../src/controller/description.js";
import { InputError } from "../../src/errors.js";
import { excite, titlesOf, valuesOf, type Recording } from "../../src/excite/excite.js";
import type { TestRow } from "../../src/excite/experiment.js";
import { PATTERNS, type PatternOptions } from "../../src/excite/pattern.js";
import { rigFileOf, rigOf, type Rig } from "../../src/excite/rig.js";
import { parseAddress } from "../../src/links/address.js";
import { LineWriter } from "../../src/loop/line-writer.js";
import { numberParser, positiveNumber, wholeNumber } from "../flags.js";
import { LINK_HELP, seconds } from "../live/flags.js";
import { notice, showStatus } from "../live/screen.js";
import { attendWith } from "../live/terminal.js";
import { loadDescription } from "../load.js";
import { checkOutputs, isStandardOutput } from "../outputs.js";
import { addRigFlags, numberList, rigFromFlags, type RigFlags } from "../rig-flags.js";
import { shellWord } from "../terminal/shell-word.js";
import { formatNumber, printable } from "../terminal/text.js";

interface ExciteFlags extends RigFlags, Omit<PatternOptions, "pattern"> {
  output: string;
  link?: string;
  signal?: PatternOptions["pattern"];
  timeout?: number;
  wait?: number;
}

/** A model's limits are what its inputs can do, and far more than a test should. */
const AMPLITUDE_WITH_MODEL = 0.1;

/** A model's plant is tested around where it starts. */
function patternFor(model: ModelDescription | undefined, rig: Rig, flags: ExciteFlags): PatternOptions {
  const { signal: pattern, duration, hold, amplitude, start, seed } = flags;
  if (!model) return { pattern, duration, hold, amplitude, start, seed };
  const resting = model.scenario?.initialInput ?? model.operatingPoint.input;
  return {
    ...{ pattern, duration, hold, seed },
    amplitude: amplitude ?? (flags.inputs ? 1 : AMPLITUDE_WITH_MODEL),
    start:
      start ?? rig.inputs.map(({ min, max }, j) => Math.min(Math.max(resting[j], min ?? -Infinity), max ?? Infinity)),
  };
}

function clock(seconds: number): string {
  const whole = Math.round(seconds);
  return whole < 100 ? `${whole} s` : whole < 6000 ? `${Math.round(whole / 60)} min` : `${(whole / 3600).toFixed(1)} h`;
}

function statusOf({ inputs, outputs }: Rig, row: TestRow, done: number, left: number): string {
  const values = (signals: Rig["outputs"], of: number[]): string =>
    signals.map(({ name }, i) => `${name} ${formatNumber(of[i])}`).join(", ");
  return `${Math.floor(100 * done)}%, ${clock(left)} left | ${values(outputs, row.outputs)} | ${values(inputs, row.inputs)}`;
}

/** The files appear with the first row, so a test that cannot start leaves earlier ones as they were. */
function recorderFor(
  path: string,
  rig: Rig,
  onFailure: () => void,
): { add(row: TestRow): void; close(): Promise<string | undefined> } {
  let header = stringify([titlesOf(rig)], { escape_formulas: true });
  const file = isStandardOutput(path) ? undefined : new LineWriter(path, "", onFailure);
  return {
    add: (row) => {
      if (header && file) writeFileAtomically(rigFileOf(path), `${JSON.stringify(rig, null, 2)}\n`);
      (file ?? process.stdout).write(`${header}${valuesOf(row).map((value) => (Number.isNaN(value) ? "" : value))}\n`);
      header = "";
    },
    close: async () => (await file?.close(), file?.failure),
  };
}

function conclude({ columns, ended, cause }: Recording, path: string, failure: string | undefined): void {
  const rows = Object.values(columns)[0].length;
  if (rows > 0 && !isStandardOutput(path) && !failure) {
    console.log(
      printable(
        `${ended === "finished" ? "wrote" : "stopped early, and wrote"} ${rows} rows to ${path}, and the rig to ${rigFileOf(path)}`,
      ),
    );
    console.log(
      printable(`next: trimtab identify ${shellWord(path)} -o ${shellWord(`${path.replace(/\.\w+$/, "")}.yaml`)}`),
    );
  }
  const mend =
    ended === "bound"
      ? "; the inputs are at their safe values. For a whole test, narrow their ranges or shorten --hold"
      : "";
  if (failure ?? cause) throw new Error(printable(failure ?? `${cause}${mend}`));
}

async function runTest(argument: string | undefined, flags: ExciteFlags): Promise<void> {
  const { link, output, timeout, wait } = flags;
  if (!link && !argument)
    throw new InputError("give --link URL to test a device, or a model to test its simulated plant");
  const place = link ? `${parseAddress(link).name}: ` : "";
  if (argument) checkOutputs(argument, { "-o": output });
  if (!isStandardOutput(output)) [output, rigFileOf(output)].forEach(checkWritable);
  const model = argument === undefined ? undefined : loadDescription(argument);
  const rig = rigFromFlags(flags, model && rigOf(model));

  const stopper = new AbortController();
  const recorder = recorderFor(output, rig, () => stopper.abort());
  let latest: { row: TestRow; done: number; count: number } | undefined;
  const run = (): Promise<Recording> =>
    excite(rig, {
      ...patternFor(model, rig, flags),
      ...(link ? { link, timeout, wait } : { simulate: model }),
      signal: stopper.signal,
      onNotice: (text) => notice(place + text),
      onRow: (row, done) => {
        recorder.add(row);
        latest = { row, done, count: (latest?.count ?? 0) + 1 };
      },
    });
  const show = (): void => {
    if (latest?.done)
      showStatus(statusOf(rig, latest.row, latest.done, (latest.count / latest.done - latest.count) * rig.sampleTime));
  };
  let failure: string | undefined;
  const recording = await attendWith({ run, stop: () => stopper.abort() }, show).finally(
    async () => (failure = await recorder.close()),
  );
  conclude(recording, output, failure);
}

export function register(program: Command): void {
  const share = numberParser("above 0 and at most 1", (value) => value > 0 && value <= 1);
  const command = program
    .command("excite")
    .description("run a test signal on a device, and record the data for identify")
    .argument("[model]", "a model that names the signals; with no --link, its simulated plant is tested")
    .option("--link <url>", "where the device is")
    .requiredOption("-o, --output <file>", "the CSV to write; - is standard output");
  addRigFlags(command)
    .addOption(
      new Option("--signal <kind>", "all inputs at random times, or one at a time (default: prbs)").choices(PATTERNS),
    )
    .option("--duration <seconds>", "the whole test (default: 1200 samples)", positiveNumber)
    .option("--hold <seconds>", "the shortest time at one level (default: a 40th of a prbs test)", positiveNumber)
    .option("--amplitude <share>", "of each input's range (default: 1, or 0.1 of a model's limits)", share)
    .option("--start <values>", "the inputs during the first rest (default: nearest to the safe values)", numberList)
    .option("--seed <number>", "which pseudo-random signal (default: 1)", wholeNumber)
    .option("--timeout <seconds>", "the silence that ends the test; 0 is never (default: 5, or five samples)", seconds)
    .option("--wait <seconds>", "how long to wait for the device to appear (default: for ever)", seconds)
    .addHelpText(
      "after",
      `\nExample:\n  trimtab excite --link "serial:/dev/ttyACM0?format=text" --sample-time 1 \\\n    --inputs "heater[%]=0..100" --outputs "temp[degC]=..80" -o heater.csv\n${LINK_HELP}`,
    )
    .action(runTest);
}
