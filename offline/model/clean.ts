// From a model's data in any spelling, with its matrices perhaps in another file, to the one clean form.
import { InputError } from "../../src/errors.js";
import { isGroup, tolerate } from "../../src/spelling/tolerate.js";
import { explainIssues } from "./explain.js";
import { orientFlatLists } from "./flat-lists.js";
import { loadPlantFiles } from "./plant-file.js";
import { modelFileSchema, type AnyModelFile } from "./schema.js";

/** Checks each key by itself. What the keys must be to one another is checked by `parseModel`. */
export function cleanModelFile(written: unknown): AnyModelFile {
  const data = tolerate(modelFileSchema, written);
  if (isGroup(data)) {
    loadPlantFiles(data);
    orientFlatLists(data);
  }
  const result = modelFileSchema.safeParse(data);
  if (result.success) return result.data;
  throw new InputError(explainIssues(result.error.issues, data));
}
