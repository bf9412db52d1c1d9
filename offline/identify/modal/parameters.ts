// A modal model's free numbers, and how each moves the outputs: always by a short sum of a few filtered signals.
import type { DataRecord } from "../data/record.js";
import { poleOf, times, type Complex, type ModalModel, type Mode } from "./modes.js";

/** Pairs of a signal's place and its weight. */
export type Mix = [number, number][];

/** Where each filtered signal's real part is, among a stretch's signals. The imaginary part follows it. */
export interface Places {
  modes: { drives: number[]; state: number; drift: number; pole: number }[];
  constant: number;
  drives: number[];
}

export interface Parameter {
  get(): number;
  set(value: number): void;
  range: [number, number];
  /** The output's sensitivity in one stretch. */
  mix(output: number, stretch: number, places: Places): Mix;
}

const ANY: [number, number] = [-Infinity, Infinity];
const UNITS: Complex[] = [
  [1, 0],
  [0, 1],
];
/** A mode that only just settles is left to the search, which tries it as an integrator. */
const LARGEST_RADIUS = 1 - 1e-7;
const LEAST_ANGLE = 1e-5;

function entry<Key extends PropertyKey>(
  holder: { [K in Key]: number },
  key: Key,
  mix: Parameter["mix"],
  range = ANY,
): Parameter {
  return { get: () => holder[key], set: (value) => (holder[key] = value), range, mix };
}

function modeParameters(mode: Mode, at: number, { atRest, settling }: ModalModel): Parameter[] {
  const rings = mode.kind === "ringing";
  /** Re(weight × signal). */
  const real = ([re, im]: Complex, place: number): Mix =>
    rings
      ? [
          [place, re],
          [place + 1, -im],
        ]
      : [[place, re]];
  const parts = (value: Complex, mix: (unit: Complex, ...where: Parameters<Parameter["mix"]>) => Mix): Parameter[] =>
    UNITS.slice(0, rings ? 2 : 1).map((unit, part) => entry(value, part, (...where) => mix(unit, ...where)));
  const seen = (change: Complex, output: number, place: number): Mix => real(times(mode.c[output], change), place);
  const onPole =
    (change: () => Complex): Parameter["mix"] =>
    (i, _, { modes }) =>
      seen(change(), i, modes[at].pole);

  const state = (unit: Complex, s: number, { modes }: Places): Mix => [
    ...mode.b.flatMap((b, j) => real(times(unit, b), modes[at].drives[j])),
    ...real(times(unit, mode.starts[s].state), modes[at].state),
    ...(mode.kind === "integrating" ? real(mode.starts[s].drift, modes[at].drift) : []),
  ];
  const radius = entry(
    mode,
    "radius",
    onPole(() => poleOf({ ...mode, radius: 1 })),
    [rings ? 0 : -0.999, LARGEST_RADIUS],
  );
  const angle = entry(
    mode,
    "angle",
    onPole(() => times([0, 1], poleOf(mode))),
    [LEAST_ANGLE, Math.PI - LEAST_ANGLE],
  );
  const startKeys = atRest ? [] : mode.kind === "integrating" ? (["drift"] as const) : (["state"] as const);
  return [
    ...{ integrating: [], real: [radius], ringing: [radius, angle] }[mode.kind],
    ...mode.b.flatMap((b, j) => parts(b, (unit, i, _, { modes }) => seen(unit, i, modes[at].drives[j]))),
    ...mode.c.flatMap((c, own) =>
      mode.kind === "integrating" && settling.includes(own)
        ? []
        : parts(c, (unit, i, s, places) => (i === own ? state(unit, s, places) : [])),
    ),
    ...mode.starts.flatMap((start, own) =>
      startKeys.flatMap((key) =>
        parts(start[key], (unit, i, s, { modes }) => (s === own ? seen(unit, i, modes[at][key]) : [])),
      ),
    ),
  ];
}

/** They read and write `model` in place. */
export function parametersOf(model: ModalModel, record: DataRecord): Parameter[] {
  const { modes, levels, feedthrough } = model;
  return [
    ...modes.flatMap((mode, at) => modeParameters(mode, at, model)),
    ...levels.flatMap((row, stretch) =>
      record.outputs.map((_, own) =>
        entry(row, own, (i, s, { constant }) => (i === own && s === stretch ? [[constant, 1]] : [])),
      ),
    ),
    ...(feedthrough ?? []).flatMap((row, own) =>
      row.map((_, j) => entry(row, j, (i, _, { drives }) => (i === own ? [[drives[j], 1]] : []))),
    ),
  ];
}
