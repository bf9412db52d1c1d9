// What firmware wrote, and what its frames need of the wire and the sketch.
import type { Library } from "../../offline/firmware/library.js";
import { counted } from "../../offline/model/wording.js";
import { formatFingerprint, type Layout } from "../../src/links/layout.js";
import { AVR_BUFFER_BYTES } from "../../src/links/serial/baud.js";
import { formatMicroseconds, printable, table } from "./text.js";

function duration(seconds: number): string {
  return formatMicroseconds(1e6 * seconds);
}

function sketchLine({ fit, sketch }: Library, { sampleTime }: Layout): string {
  if (sketch === "none") {
    const fits = fit.command <= AVR_BUFFER_BYTES;
    return `${fits ? "" : `an AVR Arduino holds only ${AVR_BUFFER_BYTES} bytes; `}--sketch writes one that fits`;
  }
  const polled = `keep a pass of loop() well under ${duration(Math.max(0, sampleTime - fit.seconds))}`;
  if (sketch === "polling" || !fit.hasShortSamples) return polled;
  return `an AVR serves the link from a timer interrupt; on other boards, ${polled}`;
}

export function viewLibrary(library: Library, layout: Layout, model?: string): string {
  const { folder, files, fit } = library;
  const plan = `${counted(fit.planSteps, "step")} of the plan`;
  const link = `--link "serial:PORT?baud=${fit.baud}"`;
  const next = model
    ? `run ${printable(model)} ${link}`
    : `excite ${link} -o DATA.csv, with the same signals and sample time`;
  return [
    `wrote ${[...files.keys()].join(", ")} to ${printable(folder)}`,
    `fingerprint ${formatFingerprint(layout.fingerprint)}, from ${printable(layout.text)}`,
    ...table([
      ["frames", `a measurement is ${fit.measurement} bytes, and a command ${fit.command} bytes with ${plan}`],
      ["on the wire", `${duration(fit.seconds)} of each ${duration(layout.sampleTime)}, at ${fit.baud} baud`],
      ["sketch", sketchLine(library, layout)],
      ["then", `trimtab ${next}`],
    ]),
  ].join("\n");
}
