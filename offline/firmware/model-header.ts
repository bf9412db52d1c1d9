import type { ModelDescription } from "../../src/controller/description.js";
import { InputError } from "../../src/errors.js";
import { formatFingerprint, layoutOf, measuredSignals } from "../../src/links/layout.js";
import { nameBytes } from "../../src/links/serial/binary.js";
import type { Fit } from "./fit.js";

/** Octal escapes, since a hexadecimal one would swallow the digits after it. */
function cString(bytes: Buffer): string {
  const escape = (byte: number): string => {
    const character = String.fromCharCode(byte);
    return /[\w .,()+-]/.test(character) ? character : `\\${byte.toString(8).padStart(3, "0")}`;
  };
  return `"${[...bytes].map(escape).join("")}"`;
}

function listInComment(signals: readonly { name: string; unit: string }[]): string {
  const list = signals.map(({ name, unit }) => (unit ? `${name} (${unit})` : name)).join(", ");
  // Without these, a name cannot end the comment, splice a line or form a trigraph.
  return signals.length > 0 ? ` /* ${list.replace(/[*\\?\p{C}]/gu, "_")} */` : "";
}

/** trimtab_model.h: what the device library needs to know about a model. */
export function modelHeader(model: ModelDescription, fit: Fit, double = false): string {
  const layout = layoutOf(model);
  const huge = model.inputs.find(({ safe }) => !double && !Number.isFinite(Math.fround(safe)));
  if (huge) throw new InputError(`the safe value of ${huge.name} does not fit a float; use --double`);
  const safe = model.inputs.map(({ safe }) =>
    double ? safe.toExponential() : `${Math.fround(safe).toExponential(8)}f`,
  );
  return `/* Written by \`trimtab firmware\`. Write it again when the model's signals, timing or safe input change. */
#ifndef TRIMTAB_MODEL_H
#define TRIMTAB_MODEL_H

#define TRIMTAB_MODEL_NAME ${cString(nameBytes(model.name))}
#define TRIMTAB_MODEL_FINGERPRINT ${formatFingerprint(layout.fingerprint)}ul
#define TRIMTAB_MODEL_PERIOD_MICROSECONDS ${Math.round(model.sampleTime * 1e6)}ul
#define TRIMTAB_MODEL_READINGS ${layout.readings}${listInComment(measuredSignals(model))}
#define TRIMTAB_MODEL_DISTURBANCES ${layout.disturbances}${listInComment(model.disturbances)}
#define TRIMTAB_MODEL_INPUTS ${layout.inputs}${listInComment(model.inputs)}
#define TRIMTAB_MODEL_SAFE_INPUT {${safe.join(", ")}}
#define TRIMTAB_MODEL_REAL ${double ? "double" : "float"}
#define TRIMTAB_MODEL_PLAN_STEPS ${fit.planSteps}

/* For the sketch. A measurement is ${fit.measurement} bytes on the wire, and a command ${fit.command}. */
#define TRIMTAB_MODEL_BAUD ${fit.baud}ul
#define TRIMTAB_MODEL_WAIT_MICROSECONDS ${Math.round(fit.waitSeconds * 1e6)}ul
#define TRIMTAB_MODEL_SHORT_SAMPLES ${Number(fit.hasShortSamples)}

/* Samples for which the device holds a command before it acts. Lower it by any that the actuator itself takes. */
#ifndef TRIMTAB_MODEL_DELAY
#define TRIMTAB_MODEL_DELAY ${model.delay}
#endif

#endif
`;
}
