import { Composer, isScalar, Lexer, Parser, visit, type CST, type Document, type YAMLError } from "yaml";
import { InputError } from "../../src/errors.js";
import { lineAt } from "../../src/spelling/lines.js";
import { requireRoom, requireRoomFor } from "./room.js";
import { LiftedLists } from "./yaml-lists.js";

const MOST_DEPTH = 64;
/** Each is looked up by a search through all of them. */
const MOST_ALIASES = 2000;

type Mistake = (offset: number, problem: string) => InputError;

export function parseYaml(written: string): unknown {
  requireRoom("yamlCharacters", written.length);
  requireRoomFor("yamlValues", written, ["\n"]);
  // Text pasted from a web page or a PDF has no-break spaces.
  const original = withoutTabs(written.replaceAll("\u00A0", " "));
  const lists = new LiftedLists(original);
  const { text } = lists;
  requireRoomFor("yamlValues", text, [",", "[", "{", "- ", ": ", "? ", "&"]);
  const mistake: Mistake = (offset, problem) =>
    new InputError(`line ${lineAt(original, lists.originalOffset(offset))}: ${lists.restore(problem, false)}`);
  const composer = new Composer({ merge: true, prettyErrors: false, logLevel: "error", uniqueKeys: false });
  let first: Document | undefined;
  for (const document of composer.compose(tokensOf(text, mistake), true)) {
    const { errors, warnings, contents, range } = document;
    const problem = errors[0] ?? warnings.find(isUnknownTag);
    if (problem) throw mistake(problem.pos[0], describe(problem));
    if (isScalar(contents) && contents.value === null) continue;
    if (first) throw mistake(range[0], "a second YAML document starts: keep only one");
    first = document;
  }
  if (first) checkAndRestore(first, lists, mistake);
  try {
    return first?.toJS() ?? null;
  } catch (error) {
    throw new InputError(`not valid YAML: ${(error as Error).message}`);
  }
}

/** Tabs have one meaning where no line is indented with spaces alone. */
function withoutTabs(text: string): string {
  return /^ +[^\s#]/m.test(text) ? text : text.replace(/^\t+/gm, (tabs) => "  ".repeat(tabs.length));
}

function* tokensOf(text: string, mistake: Mistake): Generator<CST.Token> {
  const parser = new Parser();
  let count = 0;
  for (const lexeme of new Lexer().lex(text)) {
    requireRoom("yamlTokens", ++count);
    for (const token of parser.next(lexeme)) {
      yield token;
      // The first mistake is the one that is reported, and each further one costs a stack trace.
      if (token.type === "error") return yield* parser.end();
    }
    if (parser.stack.length > MOST_DEPTH) throw mistake(parser.offset, "its lists or keys are nested too deeply");
  }
  yield* parser.end();
}

/** The package's own checks of keys and aliases take quadratic time. */
function checkAndRestore(document: Document, lists: LiftedLists, mistake: Mistake): void {
  const anchors = new Set<string | undefined>();
  let aliases = 0;
  visit(document, {
    Seq: (_, { anchor }) => void anchors.add(anchor),
    Map(_, { anchor, items }) {
      anchors.add(anchor);
      const keys = new Set<unknown>();
      for (const { key } of items) {
        if (!isScalar(key)) continue;
        if (keys.has(key.value))
          throw mistake(key.range?.[0] ?? 0, `the key ${key.source?.slice(0, 40)} is given twice: remove one`);
        keys.add(key.value);
      }
    },
    Scalar(role, scalar) {
      anchors.add(scalar.anchor);
      if (typeof scalar.value === "string")
        scalar.value = lists.restore(scalar.value, scalar.type === "PLAIN" && role !== "key");
    },
    Alias(_, { source, range }) {
      if (++aliases > MOST_ALIASES) throw mistake(range?.[0] ?? 0, `over ${MOST_ALIASES} aliases: write them out`);
      if (!anchors.has(source))
        throw mistake(range?.[0] ?? 0, `*${source} refers to nothing: mark an earlier value &${source}`);
    },
  });
}

function isUnknownTag({ code }: YAMLError): boolean {
  return code === "TAG_RESOLVE_FAILED";
}

function describe(problem: YAMLError): string {
  if (problem.code === "TAB_AS_INDENT") return "not valid YAML: indent with spaces, not tabs";
  if (isUnknownTag(problem)) return `${problem.message}: write plain numbers and lists (from numpy, use tolist())`;
  return `not valid YAML: ${problem.message.split("\n")[0]}`;
}
