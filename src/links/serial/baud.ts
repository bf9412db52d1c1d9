// What a sample's two messages need of the line, and of the board at its other end.
import type { Layout } from "../layout.js";

/** Eight data bits, with a start and a stop bit. */
const BITS_PER_BYTE = 10;
/** The rates that a 16 MHz chip can make. It misses 230400 and its multiples by 3.5% or more. */
const BOARD_RATES = [9600, 19200, 38400, 57600, 115200, 250_000, 500_000, 1_000_000];
/** The rest of the sample is for the USB bridge, the host and the board's own work. */
const ROOMY_SHARE = 0.5;

export const FASTEST_BOARD_RATE = BOARD_RATES[BOARD_RATES.length - 1];
/** What an AVR Arduino's Serial holds while the sketch is busy: a ring of 64, with one place always empty. */
export const AVR_BUFFER_BYTES = 63;

/** The bytes on the wire of a measurement and of its command. */
export interface Exchange {
  measurement: number;
  command: number;
}

export type Timing = Pick<Layout, "sampleTime" | "delay">;

export function wireSeconds({ measurement, command }: Exchange, baud: number): number {
  return (BITS_PER_BYTE * (measurement + command)) / baud;
}

/** Each direction must keep up, and the round trip must end before the command's sample does. */
export function leastBaud({ measurement, command }: Exchange, { sampleTime, delay }: Timing): number {
  const bytesPerSample = Math.max(measurement, command, (measurement + command) / (1 + delay));
  return Math.ceil((BITS_PER_BYTE * bytesPerSample) / sampleTime);
}

/** The slowest rate of a 16 MHz chip that leaves time to spare, or else its fastest if that will do at all. */
export function boardRateFor(exchange: Exchange, timing: Timing): number | undefined {
  const least = leastBaud(exchange, timing);
  if (least > FASTEST_BOARD_RATE) return undefined;
  return BOARD_RATES.find((rate) => ROOMY_SHARE * rate >= least) ?? FASTEST_BOARD_RATE;
}

export function milliseconds(seconds: number): string {
  return `${Number((1000 * seconds).toPrecision(3))} ms`;
}

/** A warning if the line is too slow for these messages. `planWithin` gives the steps that fit so many bytes. */
export function baudWarning(
  baud: number,
  exchange: Exchange,
  timing: Timing,
  planWithin?: (bytes: number) => number,
): string | undefined {
  if (leastBaud(exchange, timing) <= baud) return undefined;
  const rate = boardRateFor(exchange, timing);
  const roomyBytes = (ROOMY_SHARE * baud * timing.sampleTime) / BITS_PER_BYTE;
  const command = Math.min(roomyBytes, (1 + timing.delay) * roomyBytes - exchange.measurement);
  const steps = leastBaud({ ...exchange, command }, timing) <= baud ? (planWithin?.(command) ?? 0) : 0;
  const faster = rate
    ? `Use baud=${rate}, at both ends`
    : `It takes ${leastBaud(exchange, timing)} baud, which is beyond a 16 MHz chip: use a longer sampleTime`;
  return (
    `${baud} baud is too slow: a measurement and its command (${exchange.measurement + exchange.command} bytes) take ` +
    `${milliseconds(wireSeconds(exchange, baud))}, and a sample lasts ${milliseconds(timing.sampleTime)}. ` +
    `${faster}${steps > 0 ? `, or send less of the plan with plan=${steps}` : ""}. Native USB ignores the baud rate.`
  );
}
