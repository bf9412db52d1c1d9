// How a model's frames fit the wire and a small board.
import type { Layout } from "../../src/links/layout.js";
import { AVR_BUFFER_BYTES, baudWarning, boardRateFor, FASTEST_BOARD_RATE } from "../../src/links/serial/baud.js";
import { milliseconds, wireSeconds, type Exchange } from "../../src/links/serial/baud.js";
import { binaryExchange, planWithin } from "../../src/links/serial/binary.js";
import { Flag } from "../../src/links/serial/frame.js";
import { avrsTooSmall } from "../codegen/avr.js";

export interface FitOptions {
  double?: boolean;
  plan?: number;
  baud?: number;
  /** Whether the device is an Arduino sketch, and so perhaps on an AVR. */
  sketch?: boolean;
}

export interface Fit extends Exchange {
  planSteps: number;
  baud: number;
  /** A measurement and its command, on the wire. */
  seconds: number;
  /** How long after a sample is due the sketch still waits for its command. */
  waitSeconds: number;
  /** Whether 10 ms of other work would be too much of a sample for a sketch that polls. */
  hasShortSamples: boolean;
  /** The device's struct, and the stack that a sample takes. */
  ramBytes: number;
  warnings: string[];
}

/** Enough to ride out a fault, and little enough for a small board's memory. */
const DEFAULT_PLAN_STEPS = 16;
/** The link's own default, so the URL needs no rate unless the model does. */
const USUAL_BAUD = 115200;
const SHORT_SAMPLE_SECONDS = 0.04;
/** The wait covers other work and an FTDI bridge's 16 ms, but leaves loop() a part of each sample. */
const WAIT = { seconds: 0.04, share: 0.75 };
/** On an emulated Uno, rounded up: checksum and stuffing for each byte, and two ticks of its timer with 2 ms for USB. */
const AVR_SECONDS = { perByte: 12e-6, perSample: 4e-3 };

function avrSeconds({ measurement, command }: Exchange): number {
  return AVR_SECONDS.perByte * (measurement + command) + AVR_SECONDS.perSample;
}

function ramBytes({ readings, disturbances, inputs, delay }: Layout, planSteps: number, real: number): number {
  const slots = (delay + planSteps + 2) * (inputs * real + 1);
  const frames = Math.max(32, planSteps * inputs * real) + 2 * (readings + disturbances + inputs) * real;
  return 150 + slots + frames;
}

function avrWarnings(layout: Layout, fit: Omit<Fit, "warnings">, isLineFastEnough: boolean): string[] {
  const roundTrip = fit.seconds + avrSeconds(fit);
  const isSlow = isLineFastEnough && roundTrip > Math.min(1 + layout.delay, 2) * layout.sampleTime;
  const tooSmall = avrsTooSmall({ ram: fit.ramBytes });
  return [
    isSlow &&
      `a 16 MHz AVR cannot keep up: it needs about ${milliseconds(roundTrip)} from a measurement to its command, and ` +
        `a sample lasts ${milliseconds(layout.sampleTime)}; use a faster board or a longer sampleTime`,
    tooSmall !== "" && `${fit.ramBytes} bytes of RAM will not fit ${tooSmall}; use a shorter --plan or a larger board`,
    fit.command > AVR_BUFFER_BYTES &&
      `a command is ${fit.command} bytes, and an AVR Arduino holds only ${AVR_BUFFER_BYTES} while it is busy, so it ` +
        `loses any that comes after the sketch has stopped waiting${fit.planSteps > 1 ? "; use a shorter --plan" : ""}`,
  ].filter((warning) => typeof warning === "string");
}

export function fitOf(layout: Layout, options: FitOptions): Fit {
  const flags = options.double ? 0 : Flag.single;
  const within = (bytes: number): number => planWithin(layout, bytes, flags);
  const buffered = options.sketch ? Math.max(1, within(AVR_BUFFER_BYTES)) : Infinity;
  const planSteps = Math.min(options.plan ?? Math.min(DEFAULT_PLAN_STEPS, buffered), layout.horizon);
  const exchange = binaryExchange(layout, planSteps, flags);
  const sampleTime = layout.sampleTime - (options.sketch ? avrSeconds(exchange) / (1 + layout.delay) : 0);
  const rate = sampleTime > 0 ? boardRateFor(exchange, { ...layout, sampleTime }) : undefined;
  const baud = options.baud ?? Math.max(USUAL_BAUD, rate ?? FASTEST_BOARD_RATE);
  const seconds = wireSeconds(exchange, baud);
  const fit = {
    ...exchange,
    planSteps,
    baud,
    seconds,
    waitSeconds: Math.min(seconds + WAIT.seconds, WAIT.share * layout.sampleTime),
    hasShortSamples: layout.sampleTime < SHORT_SAMPLE_SECONDS,
    ramBytes: ramBytes(layout, planSteps, options.double ? 8 : 4),
  };
  const slowLine = baudWarning(baud, exchange, layout, within);
  const onAvr = options.sketch ? avrWarnings(layout, fit, !slowLine) : [];
  return { ...fit, warnings: slowLine ? [slowLine, ...onAvr] : onAvr };
}
