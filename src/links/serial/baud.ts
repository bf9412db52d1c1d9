import type { SerialAddress } from "../address.js";
import type { Layout } from "../layout.js";
import { binaryLengths } from "./binary.js";
import { textLengths } from "./text.js";

/** Eight data bits, with a start and a stop bit. */
const BITS_PER_BYTE = 10;
const USUAL_RATES = [9600, 19200, 38400, 57600, 115200, 230400, 460800, 921600, 2000000];

/** A warning if the line is too slow for the model's sample time. */
export function baudWarning({ baud, format, plan }: SerialAddress, layout: Layout): string | undefined {
  const { measurement, command } = format === "binary" ? binaryLengths(layout, plan) : textLengths(layout);
  // Each direction must keep up, and the round trip must end before the command's sample does.
  const bytesPerSample = Math.max(measurement, command, (measurement + command) / (1 + layout.delay));
  const needed = Math.ceil((BITS_PER_BYTE * bytesPerSample) / layout.sampleTime);
  if (needed <= baud) return undefined;
  const milliseconds = (seconds: number): string => `${Number((1000 * seconds).toPrecision(3))} ms`;
  const time = milliseconds((BITS_PER_BYTE * (measurement + command)) / baud);
  const shorten = format === "binary" ? "send less of the plan with plan=N, or use floats" : "print fewer digits";
  return (
    `${baud} baud is too slow: a measurement and its command (up to ${measurement + command} bytes) take ${time}, ` +
    `and a sample lasts ${milliseconds(layout.sampleTime)}. ` +
    `Use baud=${USUAL_RATES.find((rate) => rate >= needed) ?? needed}, or ${shorten}. Native USB ignores the baud rate.`
  );
}
