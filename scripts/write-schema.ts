// Rewrites model.schema.json from the zod schema. A test fails while the two differ.
import { fileURLToPath } from "node:url";
import { writeFileAtomically } from "../offline/files/write.js";
import { modelJsonSchema } from "../offline/model/schema.js";

const path = fileURLToPath(new URL("../model.schema.json", import.meta.url));
writeFileAtomically(path, `${JSON.stringify(modelJsonSchema(), null, 2)}\n`);
