import { isScalar, parseAllDocuments, visit, type Document, type YAMLError } from "yaml";
import { InputError } from "../../src/errors.js";
import { lineAt } from "./decode.js";

export function parseYaml(written: string): unknown {
  // Text pasted from a web page or a PDF has no-break spaces.
  const text = written.replaceAll("\u00A0", " ");
  const documents = parseAllDocuments(text, { merge: true, prettyErrors: false, logLevel: "error" });
  const [problem] = documents.flatMap(({ errors, warnings }) => [...errors, ...warnings.filter(isUnknownTag)]);
  if (problem) throw new InputError(`line ${lineAt(text, problem.pos[0])}: ${describe(problem, text)}`);
  const [first, second] = documents.filter(({ contents }) => !isScalar(contents) || contents.value !== null);
  if (second)
    throw new InputError(`line ${lineAt(text, second.range[0])}: a second YAML document starts: keep only one`);
  if (first) checkAliases(first, text);
  try {
    return first?.toJS() ?? null;
  } catch (error) {
    throw new InputError(`not valid YAML: ${(error as Error).message}`);
  }
}

function checkAliases(document: Document, text: string): void {
  visit(document, {
    Alias(_, alias) {
      if (alias.resolve(document)) return;
      const line = lineAt(text, alias.range?.[0] ?? 0);
      throw new InputError(`line ${line}: *${alias.source} refers to nothing: mark an earlier value &${alias.source}`);
    },
  });
}

function isUnknownTag({ code }: YAMLError): boolean {
  return code === "TAG_RESOLVE_FAILED";
}

function describe(problem: YAMLError, text: string): string {
  if (problem.code === "DUPLICATE_KEY") {
    const key = /^[^:\n]*/.exec(text.slice(problem.pos[0], problem.pos[0] + 40))?.[0];
    return `the key ${key} is given twice: remove one`;
  }
  if (problem.code === "TAB_AS_INDENT") return "not valid YAML: indent with spaces, not tabs";
  if (isUnknownTag(problem)) return `${problem.message}: write plain numbers and lists (from numpy, use tolist())`;
  return `not valid YAML: ${problem.message.split("\n")[0]}`;
}
