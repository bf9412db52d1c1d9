// Which tables and pointers of a C file must share an address space, because one is assigned or passed to another.
import { isMember, isName, partnersOf } from "./c-tokens.js";

/** A table or a pointer to const, known by the place of the `const` that declares it. */
export type Holder = number;
/** All that is not followed: memory that changes, the C library, other files, casts and choices. */
export const RAM: Holder = -1;
/** A parameter that takes pointers of both kinds. */
const EITHER: Holder = -2;

interface Routine {
  result?: Holder;
  parameters: (Holder | undefined)[];
}

export interface Rules {
  /** Whether the function that starts at this place must stay as it is declared. */
  isFixed(at: number): boolean;
  /** Functions whose pointers to const may be of either kind. */
  takeEither: string[];
  /** The names that macros use, and so may use in any way. */
  inMacros: Set<string>;
}

export class PointerGroups {
  readonly tables = new Map<string, Holder>();
  private readonly leaders = new Map<Holder, Holder>();
  private readonly partners: number[];
  private readonly routines = new Map<string, Routine>();
  private readonly members = new Map<string, Holder>();
  private readonly structs = new Map<string, (Holder | undefined)[]>();
  /** The uses of holders whose destination is known. */
  private readonly followed = new Set<number>();
  /** The holders that are arrays of pointers. */
  private readonly arrays = new Set<Holder>();
  private locals = new Map<string, Holder | undefined>();

  /** `words` are the file's tokens, without directives. */
  constructor(
    private readonly words: string[],
    private readonly rules: Rules,
  ) {
    this.partners = partnersOf(words);
    for (let start = 0, at = 0; at < words.length; at = this.after(at)) {
      const isBody = words[at] === "{" && words[at - 1] === ")";
      if (isBody) this.readRoutine(start, at);
      else if (words[at] === ";") this.readDeclaration(start, at);
      if (isBody || words[at] === ";") start = this.after(at);
    }
    for (const name of rules.inMacros) {
      const { result, parameters = [] } = this.routines.get(name) ?? {};
      for (const holder of [this.tables.get(name), this.members.get(name), result, ...parameters]) {
        if (holder !== undefined && holder !== EITHER) this.join(holder, RAM);
      }
    }
  }

  /** The same for all holders of a group. It is RAM for the group of RAM. */
  groupOf(holder: Holder): Holder {
    const leader = this.leaders.get(holder);
    return leader === undefined ? holder : this.groupOf(leader);
  }

  get holders(): Holder[] {
    return [...new Set([...this.tables.values(), ...this.leaders.keys(), ...this.leaders.values()])];
  }

  private join(first: Holder, second: Holder): void {
    const [a, b] = [this.groupOf(first), this.groupOf(second)];
    if (a !== b) this.leaders.set(Math.max(a, b), Math.min(a, b));
  }

  /** The next place, past any brackets that open here. */
  private after(at: number): number {
    return Math.max(at, this.partners[at] ?? at) + 1;
  }

  /** Where the expression or declarator that starts here ends. */
  private endOf(start: number): number {
    let at = start;
    while (!",;)}".includes(this.words[at])) at = this.after(at);
    return at;
  }

  /** Where each item between these brackets starts. */
  private items(open: number): number[] {
    const starts: number[] = [];
    for (let at = open + 1; at < this.partners[open]; at = this.endOf(at) + 1) starts.push(at);
    return starts;
  }

  /** The names that a list of parameters or members declares, by place. */
  private declarators(open: number): number[] {
    return this.items(open).map((start) => {
      let at = this.endOf(start) - 1;
      while (this.words[at] === "]") at = this.partners[at] - 1;
      return at;
    });
  }

  /** The holder, if the name at this place is being declared as a pointer to const. */
  private declaredAt(at: number): Holder | undefined {
    const { words, partners } = this;
    let before = words[at - 1] === "restrict" ? at - 2 : at - 1;
    if (words[before--] !== "*") return undefined;
    if (words[before] === ",") {
      while (!"({;".includes(words[before - 1])) before = Math.min(before - 1, partners[before - 1] ?? before);
    }
    while (isName(words[before]) && words[before] !== "const") before--;
    return words[before] === "const" ? before : undefined;
  }

  private readDeclaration(start: number, end: number): void {
    const text = this.words.slice(start, Math.min(end, start + 12)).join(" ");
    const table = /^static const (?:\w+ )+?(\w+) \[ \w+ \] =/.exec(text)?.[1];
    if (table) this.tables.set(table, start + 1);
    this.locals = new Map();
    if (!text.startsWith("typedef struct {")) return this.follow(start, end);
    const places = this.declarators(start + 2);
    const holders = places.map((at) => this.declaredAt(at));
    holders.forEach((holder, i) => holder !== undefined && this.members.set(this.words[places[i]], holder));
    this.structs.set(this.words[end - 1], holders);
  }

  private readRoutine(start: number, body: number): void {
    const open = this.partners[body - 1];
    const name = this.words[open - 1];
    const isDeclaredEarlier = this.words.indexOf(name) < start;
    const isFixed = this.words[start] !== "static" || isDeclaredEarlier || this.rules.isFixed(start);
    const holderAt = (at: number): Holder | undefined => (isFixed ? undefined : this.declaredAt(at));
    const places = this.declarators(open);
    const takesEither = (at: number): boolean =>
      this.rules.takeEither.includes(name) && this.declaredAt(at) !== undefined;
    const result = holderAt(open - 1);
    this.routines.set(name, { result, parameters: places.map((at) => (takesEither(at) ? EITHER : holderAt(at))) });
    this.locals = new Map(places.map((at) => [this.words[at], holderAt(at)]));
    this.follow(body, this.partners[body], result);
  }

  private holderAt(at: number): Holder | undefined {
    const name = this.words[at];
    if (isMember(this.words, at)) return this.members.get(name);
    if (this.words[at + 1] === "(") return this.routines.get(name)?.result;
    return this.locals.has(name) ? this.locals.get(name) : this.tables.get(name);
  }

  /** The expression that starts here goes to `target`. It is followed if it is a holder, perhaps with an offset. */
  private assign(target: Holder | undefined, start: number): void {
    if (target === undefined) return;
    const { words } = this;
    const end = this.endOf(start);
    let base = words[start] === "&" ? start + 1 : start;
    for (let at = base + 1; at < end && ["(", "[", ".", "->"].includes(words[at]); at = this.after(at)) {
      if (isMember(words, at + 1)) base = ++at;
    }
    let isChoice = false;
    for (let at = start; at < end; at = this.after(at)) isChoice ||= words[at] === "?";
    if (!isChoice) this.followed.add(base);
    if (target !== EITHER) this.join(target, (isChoice ? undefined : this.holderAt(base)) ?? RAM);
  }

  private follow(start: number, end: number, result?: Holder): void {
    const { words } = this;
    let struct: (Holder | undefined)[] = [];
    for (let at = start; at < end; at++) {
      const word = words[at];
      if (word === ";" || (word === "{" && words[at - 1] === ")" && !this.structs.has(words[at - 2]))) struct = [];
      else if (word === "{") this.items(at).forEach((item, i) => this.assign(struct[i], item));
      else if (word === "return") this.assign(result, at + 1);
      if (!isName(word)) continue;
      struct = this.structs.get(word) ?? struct;
      const declared = this.declaredAt(at);
      if (declared !== undefined) this.locals.set(word, declared);
      const parameters = words[at + 1] === "(" ? this.routines.get(word)?.parameters : undefined;
      if (parameters) this.items(at + 1).forEach((item, i) => this.assign(parameters[i], item));
      const holder = this.holderAt(at);
      if (holder === undefined) continue;
      if (declared !== undefined && words[at + 1] === "[") this.arrays.add(holder);
      this.followUse(holder, at, declared !== undefined);
    }
  }

  private followUse(holder: Holder, at: number, isDeclaration: boolean): void {
    const { words } = this;
    const next =
      words[at + 1] === "(" || (this.arrays.has(holder) && words[at + 1] === "[") ? this.after(at + 1) : at + 1;
    if (words[next] === "=" && (isDeclaration || words[at - 1] !== "*")) {
      for (const start of words[next + 1] === "{" ? this.items(next + 1) : [next + 1]) this.assign(holder, start);
    } else if (!isDeclaration && !this.followed.has(at) && !this.staysPut(at, next)) {
      this.join(holder, RAM);
    }
  }

  /** Whether the holder at this place is only read through, measured or moved along. */
  private staysPut(at: number, next: number): boolean {
    const { words, partners } = this;
    let first = at;
    while (isMember(words, first)) first = words[first - 2] === "]" ? partners[first - 2] - 1 : first - 2;
    const [before, after] = [words[first - 1], words[next]];
    if (after === "[") return before !== "&";
    return before === "*" || before === "sizeof" || words[first - 2] === "void" || after === "+=" || after === "-=";
  }
}
