// Compiles src/solver/kernel into WebAssembly, and writes it as a module that needs no file access to load.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import asc from "assemblyscript/asc";

const KERNEL = new URL("../src/solver/kernel/", import.meta.url);
const OUTPUT = new URL("../src/solver/kernel.generated.ts", import.meta.url);

/** AssemblyScript has the number types built in, and knows neither type-only imports nor extensions. */
function adaptImports(source: string): string {
  return source
    .replace(/^import [^;]* from "[./]+numbers\.js";$/m, "")
    .replace(/^import [^;]*;$/gm, (line) => line.replace(/\btype /g, "").replace('.js"', '"'));
}

function readFile(name: string): string | null {
  const file = [`simd/${name}`, name].map((path) => new URL(path, KERNEL)).find(existsSync);
  return file ? adaptImports(readFileSync(file, "utf8")) : null;
}

let binary: Uint8Array | undefined;
const flags = [
  "-O3 --enable simd --runtime stub --outFile kernel.wasm",
  "--noAssert --uncheckedBehavior always --use abort=",
  // This warning is about vectors that cross to the host, and none does.
  "--disableWarning 112",
].join(" ");
// Set TRIMTAB_DEBUG to keep the functions' names, for a profiler.
const names = process.env.TRIMTAB_DEBUG ? ["--debug"] : [];
const { error, stderr } = await asc.main(
  ["entry.ts", "factoring/entry.ts", "factoring/bench.ts", ...flags.split(" "), ...names],
  {
    readFile,
    writeFile(_name, contents) {
      if (typeof contents !== "string") binary = contents;
    },
  },
);
process.stderr.write(stderr.toString());
if (error || !binary) throw error ?? new Error("AssemblyScript wrote no kernel");

const base64 = Buffer.from(binary).toString("base64");
writeFileSync(OUTPUT, `// Written by scripts/build-kernel.ts.\nexport const KERNEL_BASE64: string = "${base64}";\n`);
