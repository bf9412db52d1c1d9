// Measurements and commands as lines of decimal numbers, for a sketch that only prints.
import type { Playout } from "../../controller/types.js";
import type { Layout } from "../layout.js";
import { Drop, type Command, type Measurement, type ToController } from "../link.js";
import type { Exchange } from "./baud.js";
import { MIN_CAPACITY, type Codec } from "./codec.js";

const SEQ = /^\d{1,15}$/;
const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
/** An empty field, and what C, Arduino, Python and JavaScript print for a value that is not finite. */
const MISSING = /^([+-]?(nan|inf|infinity|ovf))?$/i;
const OTHER_LINE = new Drop("malformed", "a line that is not SEQ,v1,v2,…");
const MARK = "@";
const MANUAL = "manual";
const UNMARKED_LINE = new Drop("malformed", `a line without the ${MARK} that marks this device's measurements`);

/** With its comma: a double at full precision, and a number of one decimal. */
const MAX_FIELD_BYTES = 26;
const SHORT_FIELD_BYTES = 4;

/** A line carries no plan, so a device bridges this many missed commands by holding its input. */
const HELD_SAMPLES = 3;

function fields(text: string): string[] {
  return text.split(",").map((field) => field.trim());
}

function parseValues(texts: string[]): number[] | undefined {
  if (!texts.every((text) => NUMBER.test(text) || MISSING.test(text))) return undefined;
  return texts.map((text) => (text === "" ? NaN : Number(text)));
}

function parseLine(line: string): { seq: number; values: number[] } | undefined {
  const [seq, ...rest] = fields(line);
  const values = SEQ.test(seq) && rest.length > 0 && parseValues(rest);
  return values ? { seq: Number(seq), values } : undefined;
}

abstract class TextCodec {
  /** A zero byte is what a line often reads as while a board resets. */
  readonly delimiters = [0x0a, 0x0d, 0];
  readonly overflow = new Drop("oversized", "a very long line; check the baud rate and the line end");
  readonly capacity: number;
  readonly shortest: Exchange;

  constructor(protected readonly layout: Layout) {
    const count = 1 + layout.readings + layout.disturbances + layout.inputs;
    this.capacity = Math.max(MIN_CAPACITY, 2 * MAX_FIELD_BYTES * count);
    const [measurement, command] = [layout.readings, layout.inputs].map((values) => SHORT_FIELD_BYTES * (1 + values));
    this.shortest = { measurement, command };
  }
}

export class TextControllerCodec extends TextCodec implements Codec<ToController, Command> {
  readonly playout: Playout = { planSteps: 1, heldSamples: HELD_SAMPLES };

  /** `marked` also becomes true with the first whole measurement that has a mark. */
  constructor(
    layout: Layout,
    private marked = false,
  ) {
    super(layout);
  }

  encode({ seq, plan }: Command): Buffer {
    return Buffer.from(`${seq},${plan[0].join()}\n`);
  }

  decode(piece: Buffer): ToController | Drop {
    const line = piece.toString("latin1");
    // Debug output that lacks its line end may come before the mark.
    const mark = line.lastIndexOf(MARK);
    if (mark < 0 && this.marked) return UNMARKED_LINE;
    const measurement = this.parseMeasurement(line.slice(mark + 1));
    if (!measurement) return OTHER_LINE;
    if (mark >= 0 && measurement.readings.length === this.layout.readings) this.marked = true;
    return { measurement };
  }

  private parseMeasurement(text: string): Measurement | undefined {
    const [measured, ...reported] = text.split(";");
    const manual = reported.at(-1)?.trim() === MANUAL || undefined;
    if (manual) reported.pop();
    const line = parseLine(measured);
    const applied = reported.length === 1 ? parseValues(fields(reported[0])) : undefined;
    if (!line || (reported.length > 0 && !applied)) return undefined;
    const { seq, values: readings } = line;
    const { readings: count, disturbances: extra } = this.layout;
    const disturbances = extra > 0 && readings.length === count + extra ? readings.splice(count) : undefined;
    return { seq, readings, disturbances, applied, manual };
  }
}

export class TextDeviceCodec extends TextCodec implements Codec<Command, Measurement> {
  constructor(
    layout: Layout,
    private readonly reportsApplied = false,
    private readonly marked = false,
  ) {
    super(layout);
  }

  encode({ seq, readings, disturbances = [], applied, manual }: Measurement): Buffer {
    const parts = [[seq, ...readings, ...disturbances].join()];
    if (this.reportsApplied && applied) parts.push(applied.join());
    if (manual) parts.push(MANUAL);
    return Buffer.from(`${this.marked ? MARK : ""}${parts.join(";")}\n`);
  }

  decode(piece: Buffer): Command | Drop {
    const line = parseLine(piece.toString("latin1"));
    if (!line) return OTHER_LINE;
    return { seq: line.seq, status: "unknown", plan: Array<number[]>(1 + HELD_SAMPLES).fill(line.values) };
  }
}
