// numpy's savez and savez_compressed: a zip archive with an .npy file for each array.
import { createRequire } from "node:module";
import type * as Fflate from "fflate";
import type * as Npy from "npyjs";
import { InputError } from "../../../src/errors.js";
import { complexError, entriesOf, requireFew, requireSmall, type Variable } from "./variables.js";

const load = createRequire(import.meta.url);
/** The bytes of the widest entry, and a bound on those of an .npy header. */
const [WIDEST, HEADER] = [16, 4096];

export function npzVariables(bytes: Buffer): Variable[] {
  const { unzipSync } = load("fflate") as typeof Fflate;
  const members: Fflate.UnzipFileInfo[] = [];
  unzipSync(bytes, { filter: (member) => Boolean(requireFew(members.push(member))) });
  return members.map((member, index) => {
    const name = member.name.replace(/\.npy$/, "");
    const read = (): ReturnType<typeof arrayOf> => {
      requireSmall(name, (member.originalSize - HEADER) / WIDEST);
      // A member that packs to more than it is said to hold is lying about that.
      if (member.size > 1.01 * member.originalSize + 100) throw new RangeError("a wrong size");
      let at = 0;
      const [contents] = Object.values(unzipSync(bytes, { filter: () => at++ === index }));
      return arrayOf(name, contents);
    };
    return { name, kind: "numbers", read };
  });
}

function arrayOf(name: string, contents: Uint8Array): { shape: number[]; values: number[] } {
  const header = Buffer.from(contents.subarray(0, HEADER)).toString("latin1");
  const [, order, type] = /'descr':\s*'([<>|])(\w)/.exec(header) ?? [];
  if (!/^[biufc]$/.test(type) || order === ">") {
    throw new InputError(`${name} is not an array of plain numbers: save numpy.asarray(${name}, float)`);
  }
  const { data, shape, fortranOrder } = (load("npyjs") as typeof Npy).parse(new Uint8Array(contents).buffer);
  requireSmall(name, entriesOf(shape));
  let values = Array.from(data as Float64Array, Number);
  if (type === "c") {
    if (values.some((value, i) => i % 2 === 1 && value !== 0)) throw complexError(name);
    values = values.filter((_, i) => i % 2 === 0);
  }
  const [rows, columns] = shape;
  if (fortranOrder || shape.length < 2) return { shape, values };
  return { shape, values: values.map((_, at) => values[(at % rows) * columns + Math.floor(at / rows)]) };
}
