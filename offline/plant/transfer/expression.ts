// Reads a transfer function as a textbook writes it, such as 0.05(1-12s)exp(-3.5s)/(s(15s+1)).
import { InputError } from "../../../src/errors.js";
import { add, coefficientOf, constant, delay, fromPolynomial, invert, multiply, raise } from "./terms.js";
import type { Transfer } from "./terms.js";
import { tokensOf, type Token } from "./tokens.js";

export type Variable = "s" | "z";

const MOST_CHARACTERS = 20_000;
const MOST_DEPTH = 50;
const CLOSERS: Record<string, string> = { "(": ")", "[": "]", "{": "}" };
/** The characters that a message shows on each side of a mistake. */
const CONTEXT = 24;

/** A mistake throws an `InputError` that shows its place. */
export function parseExpression(text: string): { transfer: Transfer; variable?: Variable } {
  if (text.length > MOST_CHARACTERS)
    throw new InputError(`it is longer than ${MOST_CHARACTERS} characters: shorten it`);
  const parser = new Parser(text);
  return { transfer: parser.whole(), variable: parser.variable };
}

class Mistake extends InputError {}

class Parser {
  variable?: Variable;
  private readonly tokens: Token[];
  private at = 0;
  private depth = 0;

  constructor(private readonly text: string) {
    this.tokens = tokensOf(text);
  }

  whole(): Transfer {
    const transfer = this.sum();
    if (this.next.kind !== "end") throw this.unexpected("an operator");
    return transfer;
  }

  private get next(): Token {
    return this.tokens[this.at];
  }

  private take(...texts: string[]): Token | undefined {
    return texts.includes(this.next.text) ? this.tokens[this.at++] : undefined;
  }

  private sum(): Transfer {
    let sum = this.product();
    for (let sign = this.next; sign.text === "+" || sign.text === "-"; sign = this.next) {
      const term = this.product();
      sum = this.placed(sign, () => add(sum, term));
    }
    return sum;
  }

  private product(): Transfer {
    const first = this.tokens[this.at + Number(this.next.text === "+" || this.next.text === "-")];
    let product = this.signed();
    let divisor: Token | undefined;
    for (let token = this.next; this.take("*", "/") || this.startsFactor(); token = this.next) {
      const [start, isDivision] = [this.next, token.text === "/"];
      // A dead time has one reading wherever it stands, since none can be in a denominator.
      if (token === start && divisor && !["exp", "e"].includes(start.text)) throw this.twoReadings(first, divisor);
      if (token !== start) divisor = isDivision ? start : undefined;
      const factor = this.signed();
      product = this.placed(start, () => multiply(product, isDivision ? invert(factor) : factor));
    }
    return product;
  }

  private startsFactor(): boolean {
    return this.next.kind === "word" || this.next.text in CLOSERS;
  }

  private signed(): Transfer {
    let sign = 1;
    for (let token; (token = this.take("+", "-"));) if (token.text === "-") sign = -sign;
    if (++this.depth > MOST_DEPTH) throw this.mistake(this.next, "this is nested too deeply: multiply it out");
    const value = this.power();
    this.depth--;
    return sign > 0 ? value : multiply(constant(-1), value);
  }

  private power(): Transfer {
    const base = this.atom();
    const caret = this.take("^");
    if (!caret) return base;
    const exponent = coefficientOf(this.signed(), 0);
    if (exponent === undefined) throw this.mistake(caret, "a power must be a number; write a dead time as exp(-2s)");
    return this.placed(caret, () => raise(base, exponent));
  }

  private atom(): Transfer {
    const token = this.next;
    if (token.text in CLOSERS) return this.group();
    if (token.kind === "number") return this.placed(this.tokens[this.at++], () => fromPolynomial([Number(token.text)]));
    if (this.take("pi", "π")) return constant(Math.PI);
    if (this.take("exp")) return this.exponential(token, this.group());
    if (this.take("e")) return this.exponential(token, this.powerOfE(token));
    if (this.take("sqrt")) {
      const argument = this.group();
      return this.placed(token, () => raise(argument, 0.5));
    }
    if (!this.take("s", "z")) throw this.unexpected("a number, s, z, exp or a bracket");
    if ((this.variable ??= token.text as Variable) === token.text) return fromPolynomial([1, 0]);
    throw this.mistake(token, "it has both s and z: use one; in z, a dead time of 3 samples is z^-3");
  }

  private group(): Transfer {
    const opener = this.take(...Object.keys(CLOSERS));
    if (!opener) throw this.unexpected("a bracket, as in exp(-2s)");
    const inside = this.sum();
    if (this.take(CLOSERS[opener.text])) return inside;
    if (this.next.kind !== "end") throw this.unexpected(`an operator or ${CLOSERS[opener.text]}`);
    throw this.mistake(opener, `this bracket is never closed: add a ${CLOSERS[opener.text]}`);
  }

  /** Nobody means (e^-2)·s by e^-2s. */
  private powerOfE(e: Token): Transfer {
    if (!this.take("^")) throw this.mistake(e, "e needs a power: write a dead time as exp(-2s)");
    const exponent = this.signed();
    const isBare = this.tokens[this.at - 1].kind === "number" && this.next.text === "s";
    return isBare ? multiply(exponent, this.atom()) : exponent;
  }

  private exponential(token: Token, argument: Transfer): Transfer {
    const [value, slope] = [coefficientOf(argument, 0), coefficientOf(argument, 1)];
    if (value !== undefined) return this.placed(token, () => raise(constant(Math.E), value));
    if (slope !== undefined && this.variable === "s") return delay(-slope);
    throw this.mistake(token, "write a dead time as exp(-2s) or, in z, as z^-2");
  }

  private twoReadings(first: Token, divisor: Token): Mistake {
    const factor = this.next;
    do this.signed();
    while (this.startsFactor());
    const part = (from: number, to: number): string => this.text.slice(from, to).trim();
    const [above, below] = [part(first.start, divisor.start), part(divisor.start, factor.start)];
    const rest = part(factor.start, this.next.start);
    const readings = [`${above}(${below}${rest})`, `(${above}${below})*${rest}`].map((text) => shortened(text, 80));
    return this.mistake(factor, `this can be read in two ways: write ${readings.join(" or ")}`);
  }

  private unexpected(wanted: string): Mistake {
    const { kind, text } = this.next;
    let problem = `expected ${wanted}, not ${JSON.stringify(shortened(text, CONTEXT))}`;
    if (kind === "end") problem = `it ends too early: expected ${wanted}`;
    else if (kind === "word") problem += "; write the value of each parameter in its place";
    else if (kind === "number") problem += "; write * for a product, or ^ for a power";
    else if (text === ",") problem += "; write decimals with a point, as in 0.5";
    return this.mistake(this.next, problem);
  }

  /** Gives a mistake in the arithmetic the place of its operator. */
  private placed(token: Token, compute: () => Transfer): Transfer {
    try {
      return compute();
    } catch (error) {
      throw error instanceof InputError && !(error instanceof Mistake) ? this.mistake(token, error.message) : error;
    }
  }

  private mistake({ start }: Token, problem: string): Mistake {
    const before = (start > CONTEXT ? "…" : "") + this.text.slice(Math.max(0, start - CONTEXT), start);
    const shown = JSON.stringify(`${before}▸${shortened(this.text.slice(start), CONTEXT)}`);
    return new Mistake(`at character ${start + 1} of ${shown}, ${problem}`);
  }
}

function shortened(text: string, most: number): string {
  return (text.length > most ? `${text.slice(0, most)}…` : text).replace(/\s/g, " ");
}
