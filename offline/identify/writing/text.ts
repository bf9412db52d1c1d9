// A model as YAML or JSON for people to read.
import { Document, isMap, isScalar, visit, type Scalar } from "yaml";
import type { AnyModelFile } from "../../model/parse.js";

const COMMENTS: { [key: string]: string } = {
  operatingPoint: "An equilibrium of the plant. The set points start here.",
  inputs: "The limits are the range of the test. Check `safe`: each input goes there when control is lost.",
  horizon: "A calm first tuning. Divide `move` by 4 for a faster loop, and check it with `trimtab review`.",
  estimator: "Variances, from the residuals of the fit.",
  scenario: "Two set points that the inputs can reach. Try them with `trimtab simulate`.",
};

export function yamlOf(model: AnyModelFile): string {
  const document = new Document(model, { aliasDuplicateObjects: false });
  visit(document, {
    Seq: (_, list) => void (list.flow = list.items.every(isScalar)),
    Map: (key, map) => void (map.flow = typeof key === "number"),
  });
  (document.get("description", true) as Scalar).type = "BLOCK_FOLDED";
  const plant =
    "transfer" in model.plant
      ? "A row for each output, and a column for each input. Times are in seconds."
      : "Each state, or pair of states, is one mode of the plant, and varied by about 1 in the test.";
  const others = Array.isArray(model.offsetFree)
    ? "The inputs can hold only these outputs at set points. The others have no weight."
    : "";
  const comments: typeof COMMENTS = { ...COMMENTS, plant, offsetFree: others };
  for (const { key } of isMap(document.contents) ? document.contents.items : []) {
    const comment = isScalar(key) && comments[String(key.value)];
    if (comment) Object.assign(key, { spaceBefore: true, commentBefore: ` ${comment}` });
  }
  return document.toString({ lineWidth: 120, flowCollectionPadding: false });
}

/** With each list of numbers on one line. */
export function jsonOf(model: AnyModelFile): string {
  const text = JSON.stringify(model, null, 2).replace(
    /\[\n([-+.,\de\s]+)\]/g,
    (_, items: string) => `[${items.trim().split(/\s+/).join(" ")}]`,
  );
  return `${text}\n`;
}
