export { compile, type CompileOptions } from "./compile.js";
export { readDataFile } from "./files/read.js";
export * from "./metric/index.js";
export type { ModelFile } from "./model/parse.js";
export * from "./solve/index.js";
