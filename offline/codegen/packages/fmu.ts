// NAME.fmu: the generated C behind FMI 2.0's interface for co-simulation, with its sources and this platform's binary.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { strToU8, zipSync } from "fflate";
import type { CompiledController } from "../../../src/controller/compiled.js";
import { BANNER } from "../banner.js";
import { Constants } from "../constants.js";
import { controllerSizes } from "../controller-sizes.js";
import type { GeneratedCode } from "../generate.js";
import { buildNative, inScratchFolder, writeSources } from "../native.js";
import { fitForOneUnit } from "../one-unit.js";
import { named } from "../template.js";
import { modelDescription } from "./fmu-description.js";
import { looksAhead, NO_LIMIT, variablesOf, type Variables } from "./fmu-variables.js";
import type { Package } from "./package.js";

const PLATFORMS: Partial<Record<NodeJS.Platform, [folder: string, extension: string]>> = {
  darwin: ["darwin", "dylib"],
  win32: ["win", "dll"],
};
/** The earliest that a zip can hold in every time zone, so that the same model gives the same bytes. */
const ZIP_TIME = new Date(1980, 0, 2);

function wrapperSource(compiled: CompiledController, code: GeneratedCode, variables: Variables, guid: string): string {
  const { list, blocks, references, bounds } = variables;
  const sizes = { ...blocks, VALUES: list.length, LOOKS_AHEAD: looksAhead(compiled.model) };
  const constants = new Constants("double", { ...controllerSizes(compiled), ...sizes });
  constants.line(`#define MODEL_GUID "${guid}"`);
  constants.line(`#define NO_LIMIT ${NO_LIMIT.toExponential()}`);
  constants.line(`#define PERIOD ${compiled.model.sampleTime.toExponential()}`);
  constants.reals(
    "start_values",
    list.map(({ start }) => start),
  );
  constants.integers(
    "is_output",
    list.map(({ causality }) => Number(causality === "output")),
  );
  constants.integers("reference_at", references);
  constants.integers("bound_at", bounds);
  const others = [...code.files].filter(([file]) => file.endsWith(".c"));
  const wrapper = fitForOneUnit(new Map([...others, ["fmu", constants.writeInto("fmu/fmu.c").text]])).get("fmu")!;
  return `/* ${BANNER}. Do not edit. */\n${named(wrapper, code.name)}`;
}

export async function fmuPackage(compiled: CompiledController, code: GeneratedCode): Promise<Package> {
  const { name, precision } = code;
  const guid = `{trimtab-${compiled.checksum}-${precision}}`;
  const variables = variablesOf(compiled);
  const files = new Map([...code.files].filter(([file]) => !file.endsWith("-selftest.c")));
  files.set(`${name}-fmu.c`, wrapperSource(compiled, code, variables, guid));
  const sources = [...files.keys()].filter((file) => file.endsWith(".c"));
  const description = modelDescription(compiled.model, variables.list, { identifier: name, guid, sources });
  const entries: Record<string, Uint8Array> = { "modelDescription.xml": strToU8(description) };
  for (const [file, text] of files) entries[`sources/${file}`] = strToU8(text);

  const [system, extension] = PLATFORMS[process.platform] ?? ["linux", "so"];
  const warning = await inScratchFolder((folder) => {
    const binary = join(folder, `${name}.${extension}`);
    buildNative(binary, ["-O2", "-shared", "-fPIC", "-fvisibility=hidden", ...writeSources(folder, files)]);
    entries[`binaries/${system}${process.arch.includes("64") ? 64 : 32}/${name}.${extension}`] = readFileSync(binary);
    return undefined;
  }).catch(({ message }: Error) => `${name}.fmu holds only its sources, for the importer to build, because ${message}`);
  return {
    outputs: [{ path: `${name}.fmu`, content: zipSync(entries, { mtime: ZIP_TIME }) }],
    usage: `${name}.fmu is FMI 2.0 for co-simulation in ${precision}, and samples every ${compiled.model.sampleTime} s`,
    warning,
  };
}
