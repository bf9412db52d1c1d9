// The C with whichever packages are wanted, as the files of one folder.
import { join } from "node:path";
import type { CompiledController } from "../../../src/controller/compiled.js";
import { InputError } from "../../../src/errors.js";
import { isGenerated } from "../folder.js";
import { FILE_ENDINGS, type GeneratedCode } from "../generate.js";
import type { Reserved } from "../names.js";
import { ARDUINO_NAMES, arduinoPackage } from "./arduino.js";
import { cmakePackage } from "./cmake.js";
import { fmuPackage } from "./fmu.js";
import type { Output, Package } from "./package.js";
import { PYTHON_NAMES, pythonPackage } from "./python.js";

export type Packaging = Partial<Record<"arduino" | "cmake" | "python" | "fmu", boolean>>;

export interface Bundle {
  outputs: Output[];
  /** Files of this controller's that an earlier model or layout may have left, and that would no longer compile. */
  obsolete: string[];
  packages: Partial<Record<keyof Packaging, Package>>;
}

export function reservedNames({ arduino, python }: Packaging): Reserved[] {
  return [
    ...(arduino ? [{ pattern: ARDUINO_NAMES, by: "Arduino's core or a common library" }] : []),
    ...(python ? [{ pattern: PYTHON_NAMES, by: "a keyword or a module of Python" }] : []),
  ];
}

/** Once a folder is Arduino's it stays so, or its sketch would go on building the old controller in src/. */
export function isArduinoFolder(folder: string): boolean {
  return isGenerated(join(folder, "library.properties"));
}

/** A package that is in the folder already is written again, so that it never holds an older controller than the C. */
export async function bundle(
  compiled: CompiledController,
  code: GeneratedCode,
  folder: string,
  wanted: Packaging,
): Promise<Bundle> {
  const has = (ending: string): boolean => isGenerated(join(folder, code.name + ending));
  const [cmake, python] = [wanted.cmake || has("-library.cmake"), wanted.python || has(".py")];
  if (wanted.arduino && (cmake || python)) {
    throw new InputError(
      `${folder}: Arduino has a layout of its own, so cannot share a folder with ${python ? "Python" : "CMake"}; choose another -o`,
    );
  }
  const packages: Bundle["packages"] = {};
  if (wanted.arduino) packages.arduino = arduinoPackage(compiled, code, folder);
  if (cmake) packages.cmake = cmakePackage(code);
  if (python) packages.python = pythonPackage(compiled, code, folder);
  if (wanted.fmu || has(".fmu")) packages.fmu = await fmuPackage(compiled, code);
  const place = wanted.arduino ? "src/" : "";
  const sources = [...code.files].map(([file, content]) => ({ path: place + file, content }));
  const possible = FILE_ENDINGS.flatMap((ending) => [...new Set(["", place])].map((at) => at + code.name + ending));
  return {
    outputs: [...sources, ...Object.values(packages).flatMap(({ outputs }) => outputs)],
    obsolete: possible.filter((path) => !sources.some((source) => source.path === path)),
    packages,
  };
}
