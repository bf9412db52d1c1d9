// What Octave's plain `save` writes, whatever the file is called: text, with a few comment lines before each variable.
import { entriesOf, requireFew, requireSmall, type Variable } from "./variables.js";

const HEADING = /^# name: (.*)\r?\n# type: (?:global )?(.*)\r?\n((?:# (?!name:).*\r?\n){0,4})/gm;
const NUMERIC = /^(?:float )?(scalar|matrix|diagonal matrix|sparse matrix|null_matrix)$/;
/** Octave writes a number in at most 25 characters, and a sparse one with its place. */
const WIDEST = 40;

export function octaveVariables(bytes: Buffer): Variable[] {
  const text = bytes.toString("latin1");
  const variables: Variable[] = [];
  // The members of a struct, a cell or an object follow it, and look like any other variable.
  const parents: { name: string; left: number }[] = [];
  for (const { 0: heading, 1: own, 2: type, 3: details, index } of text.matchAll(HEADING)) {
    requireFew(variables.length);
    while (parents.at(-1)?.left === 0) parents.pop();
    const name = [...parents.map((parent) => parent.name), own].join(".");
    if (parents.length > 0) parents[parents.length - 1].left--;
    const start = index + heading.length;
    const size = (key: string, within = details): number =>
      Number(new RegExp(`# ${key}: (\\d+)`).exec(within)?.[1] ?? 1);
    const shape = [size("rows"), size("columns")];
    if (/struct|class|object|cell/.test(type)) {
      const left = type === "cell" ? shape[0] * shape[1] : size("length", text.slice(index, start + 100));
      parents.push({ name: type === "scalar struct" ? own : `${own}{}`, left });
    }
    const form = details.includes("ndims") ? undefined : NUMERIC.exec(type)?.[1];
    const read = (): { shape: number[]; values: number[] } => {
      requireSmall(name, entriesOf(shape));
      const [body] = text.slice(start, start + WIDEST * entriesOf(shape)).split("#", 1);
      return {
        shape,
        values: denseOf(
          form!,
          shape,
          (body.match(/\S+/g) ?? []).map((word) => Number(word.replace("Inf", "Infinity"))),
        ),
      };
    };
    if (!name.includes("{}."))
      variables.push(
        form ? { name, kind: "numbers", read } : { name, kind: /class|object/.test(type) ? "object" : "other" },
      );
  }
  return variables;
}

function denseOf(form: string, [rows, columns]: number[], written: number[]): number[] {
  const dense = new Array<number>(rows * columns).fill(0);
  if (form === "sparse matrix") {
    for (let at = 0; at < written.length; at += 3) {
      const [i, j, value] = written.slice(at, at + 3);
      if (!(i >= 1 && i <= rows && j >= 1 && j <= columns)) throw new RangeError("a wrong place");
      dense[(j - 1) * rows + i - 1] = value;
    }
    return dense;
  }
  const isDiagonal = form === "diagonal matrix";
  if (written.length !== (isDiagonal ? Math.min(rows, columns) : dense.length)) throw new RangeError("a wrong count");
  written.forEach(
    (value, at) => (dense[isDiagonal ? at * (rows + 1) : (at % columns) * rows + Math.floor(at / columns)] = value),
  );
  return dense;
}
