import { SHARED_SECTION, withoutComments } from "./template.js";

/** A private function with the comment above it. Its body is one line, or ends at the margin. */
const DEFINITION = /(?:^\/\*(?:[^*]|\*(?!\/))*\*\/\n)?^static [^=;{(]*\b(\w+)\([^;{]*\{(?:.*\}$|[^]*?^\})\n\n?/gm;

/** Without the private functions that this model never calls, of which Clang would warn. What the files share stays. */
export function withoutUnused(source: string): string {
  const shared = SHARED_SECTION.exec(source)?.[0] ?? "";
  const unnamed = source.replace(DEFINITION, (definition, name: string) =>
    withoutComments(definition).replace(`${name}(`, "("),
  );
  const called = new Set(withoutComments(unnamed).match(/\w+/g));
  const rest = source.replace(DEFINITION, (definition, name: string) =>
    called.has(name) || shared.includes(definition.trim()) ? definition : "",
  );
  return rest === source ? source : withoutUnused(rest);
}
