import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { findTool } from "../tools.js";

const FOLDER = fileURLToPath(new URL(".", import.meta.url));
const CORTEX_M4F = ["-mcpu=cortex-m4", "-mthumb", "-mfpu=fpv4-sp-d16", "-mfloat-abi=hard"];
export const STRICT_C99 = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror"];

/** An emulated Cortex-M4F, or `undefined` where the compiler or QEMU is missing. */
export function findBoard(neededFor: string) {
  const compiler = findTool("arm-none-eabi-gcc", neededFor);
  const qemu = findTool("qemu-system-arm", neededFor);
  if (!compiler || !qemu) return undefined;
  return {
    qemu,
    /** Links C sources, given with any further compiler flags, and the start-up code into the file `elf`. */
    build(elf: string, sourcesAndFlags: string[]) {
      const link = ["-nostartfiles", "--specs=nano.specs", "-Wl,--gc-sections", "-T", `${FOLDER}board.ld`];
      const compile = [...CORTEX_M4F, ...STRICT_C99, "-O2", "-ffunction-sections", "-fdata-sections", "-I", FOLDER];
      execFileSync(compiler, [...compile, ...link, `${FOLDER}board.c`, ...sourcesAndFlags, "-lm", "-o", elf]);
    },
    /** QEMU's arguments. Add a `-serial` for each UART in use. */
    arguments(elf: string) {
      const headless = ["-display", "none", "-monitor", "none", "-nic", "none"];
      return ["-M", "mps2-an386", ...headless, "-semihosting", "-kernel", elf];
    },
  };
}
