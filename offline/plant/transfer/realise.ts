// From paths to states. Each output has a block for each pole that lasts, which all its paths share whatever their dead
// times, and a block for each different set of poles that decay. No block touches another.
import { InputError } from "../../../src/errors.js";
import { MAX } from "../../model/schema/fields.js";
import type { Feed, Realisation } from "../sample.js";
import { Chain } from "./chain.js";
import type { Path } from "./paths.js";
import { degreeOf, valueAt } from "./polynomial.js";
import { integrator, isSame, type Clock, type Section } from "./sections.js";
import { without } from "./terms.js";

/** The blocks must give their path within this share of its largest value. */
const ACCURACY = 1e-7;

interface Block {
  row: number;
  sections: Section[];
  paths: Path[];
}

export interface TransferRealisation extends Pick<Realisation, "A" | "C" | "feeds"> {
  /** For each pole that lasts, its states in all the outputs' blocks. */
  lasting: number[][];
}

export function realisePaths(place: string, paths: Path[], outputs: number, clock: Clock): TransferRealisation {
  const { blocks, lastingPoles } = blocksOf(place, paths);
  // A plant of gains and dead times alone has no state, and the controller needs one.
  if (blocks.length === 0) blocks.push({ row: -1, sections: [idle(clock)], paths: [] });
  const chains = blocks.map(({ sections }) => new Chain(sections, clock));
  const owners = chains.flatMap(({ A }, block) => Array.from({ length: A.rows }, (_, at) => ({ block, at })));
  const A = owners.map((to) =>
    owners.map((from) => (to.block === from.block ? chains[to.block].A.get(to.at, from.at) : 0)),
  );
  const rows = Array.from({ length: outputs }, (_, row) => row);
  const C = rows.map((row) => owners.map(({ block, at }) => Number(at === 0 && blocks[block].row === row)));
  const feeds = paths.flatMap((path): Feed[] => {
    const { signal, index, place, deadTime, direct, fraction } = path;
    const columns = blocks.map(({ paths }, block) => (paths.includes(path) ? chains[block].columnFor(fraction) : null));
    checkAccuracy(path, chains, columns, clock);
    return (direct.length > 0 ? direct.toReversed() : [0]).map((gain, lead) => ({
      signal,
      index,
      place,
      deadTime: Math.max(0, deadTime - lead * clock.period),
      state: owners.map(({ block, at }) => (lead === 0 ? (columns[block]?.[at] ?? 0) : 0)),
      output: rows.map((row) => (row === path.row ? gain : 0)),
    }));
  });
  const lasting = lastingPoles.map((pole) =>
    [...owners.keys()].filter((i) => blocks[owners[i].block].sections[0] === pole),
  );
  return { A, C, feeds, lasting };
}

function idle({ time, period }: Clock): Section {
  return { centre: time === "discrete" ? 0 : -1 / period, polynomial: [1, 0], rate: 1, lasts: false };
}

function blocksOf(place: string, paths: Path[]): { blocks: Block[]; lastingPoles: Section[] } {
  const blocks: Block[] = [];
  const lastingPoles: Section[] = [];
  const join = (path: Path, sections: Section[], fits: (own: Section[]) => boolean): void => {
    const block = blocks.find((candidate) => candidate.row === path.row && fits(candidate.sections));
    if (!block) return void blocks.push({ row: path.row, sections, paths: [path] });
    if (sections.length > block.sections.length) block.sections = sections;
    block.paths.push(path);
  };
  const known = (pole: Section): Section =>
    lastingPoles.find((other) => isSame(other, pole)) ?? lastingPoles[lastingPoles.push(pole) - 1];
  const holds = (all: Section[], some: Section[]): boolean => without(some, all, isSame).length === 0;
  for (const path of paths) {
    const { poles } = path.fraction;
    const lasting = poles.filter(({ lasts }) => lasts).map(known);
    for (const pole of new Set(lasting)) {
      const repeats = lasting.filter((other) => other === pole);
      join(path, repeats, (own) => own[0] === pole);
    }
    const decaying = poles.filter(({ lasts }) => !lasts);
    if (decaying.length > 0) join(path, decaying, (own) => holds(own, decaying) || holds(decaying, own));
    if (degreeOf(blocks.flatMap(({ sections }) => sections.map(({ polynomial }) => polynomial))) > MAX.states) {
      throw new InputError(
        `${place} needs more than ${MAX.states} states, the most that Trimtab takes: use lower orders`,
      );
    }
  }
  return { blocks, lastingPoles };
}

/** Partial fractions of poles that are very close, but not equal, lose digits. That must never pass unseen. */
function checkAccuracy(path: Path, chains: Chain[], columns: (number[] | null)[], clock: Clock): void {
  const { gain, zeros, poles } = path.fraction;
  const product = (sections: Section[], x: number): number =>
    sections.reduce((value, { centre, polynomial }) => value * valueAt(polynomial, x - centre), 1);
  const perSample = clock.time === "discrete" ? 1 : 1 / clock.period;
  const rates = new Set(poles.map(({ rate }) => rate || perSample / 100));
  let [largest, worst] = [0, 0];
  for (const x of [...rates].map((rate) => integrator(clock).centre + Math.LN2 * rate)) {
    const wanted = (gain * product(zeros, x)) / product(poles, x);
    const direct = valueAt(path.direct, x);
    const found = columns.reduce((sum, column, i) => sum + (column ? chains[i].valueAt(x, column) : 0), direct);
    largest = Math.max(largest, Math.abs(wanted), path.direct.length > 1 ? Math.abs(direct) : 0);
    worst = Math.max(worst, Math.abs(found - wanted));
  }
  if (worst <= ACCURACY * largest && Number.isFinite(largest)) return;
  throw new InputError(
    `${path.place} cannot be turned into states accurately: write its denominator as a product of small factors, ` +
      "with poles that are meant to be equal written alike, or use units that bring its numbers nearer to 1",
  );
}
