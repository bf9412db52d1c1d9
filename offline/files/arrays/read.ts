import { InputError } from "../../../src/errors.js";
import { readBytes } from "../bytes.js";
import { hdf5Variables } from "./mat-hdf5.js";
import { matVariables } from "./mat.js";
import { npzVariables } from "./npz.js";
import { octaveVariables } from "./octave-text.js";
import { MOST, unlessDamaged, type Variable } from "./variables.js";

/** The contents tell the format, whatever the name. */
export function readArrays(path: string): Variable[] {
  return variablesIn(readBytes(path, "a .mat or .npz file", MOST.megabytes));
}

export function variablesIn(bytes: Buffer): Variable[] {
  const has = (text: string, at: number): boolean => bytes.toString("latin1", at, at + text.length) === text;
  return unlessDamaged(() => {
    if (has("PK", 0)) return npzVariables(bytes);
    if (has("\x89HDF", 512)) return hdf5Variables(bytes.subarray(512));
    if (has("\x00\x01IM", 124) || has("\x01\x00MI", 124)) return matVariables(bytes);
    if (/^# (Created by Octave|name: )/.test(bytes.toString("latin1", 0, 20))) return octaveVariables(bytes);
    const mend = has("\x93NUMPY", 0) ? "it holds one array with no name, so use" : "save it with save -v7, or";
    throw new InputError(`this is not a .mat (v5, v7 or v7.3) or .npz file: ${mend} numpy.savez(file, A=A, B=B)`);
  });
}
