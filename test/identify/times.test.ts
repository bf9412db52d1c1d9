import { expect, test } from "vitest";
import { identify } from "../../offline/index.js";
import { Random } from "../../src/random.js";
import { range } from "./support/plants.js";

const CHANGES = [
  [10, 1],
  [70, -1],
  [110, 1],
  [190, -1],
];
/** Rows of a plant 3·exp(−2.5s)/(12s + 1), at any times. */
const rowsAt = (times) =>
  times.map((time) => {
    const sum = (effect) =>
      CHANGES.reduce((total, [at, size]) => total + (time >= at ? size * effect(time - at) : 0), 0);
    return [time, sum(() => 1), 20 + sum((since) => 3 * -Math.expm1(-Math.max(0, since - 2.5) / 12))];
  });
const CLEAN = rowsAt(range(500).map((k) => k / 2));
const restamped = (stamp) => CLEAN.map(([time, ...rest], k) => [stamp(time, k), ...rest]);
const random = new Random(1);

test.each([
  ["jitter of 6%", restamped((time) => time + 0.03 * random.normal()), undefined],
  ["a clock that runs 0.2% slow", restamped((time) => 1.002 * time + 0.002 * random.normal()), undefined],
  ["seconds since 1970", restamped((time) => 1.7e9 + time), undefined],
  ["milliseconds since 1970", restamped((time) => 1.7e12 + 1000 * time), undefined],
  ["a spreadsheet's days", restamped((time) => Number((45356.4 + time / 86400).toFixed(10))), undefined],
  ["the newest row first", CLEAN.toReversed(), undefined],
  ["two rows swapped", CLEAN.with(40, CLEAN[41]).with(41, CLEAN[40]), undefined],
  ["lost rows", CLEAN.filter((_, k) => k % 37 !== 5 && (k < 300 || k > 307)), /gaps in the time/],
  ["a long gap over a step", CLEAN.filter((_, k) => k < 200 || k > 240), /long gap/],
  ["each row twice", CLEAN.flatMap((row) => [row, row]), /repeats/],
  [
    "a row before and after each step",
    CLEAN.flatMap((row, k) => (k > 0 && row[1] !== CLEAN[k - 1][1] ? [row.with(1, CLEAN[k - 1][1]), row] : [row])),
    /repeats/,
  ],
  ["stamps in whole seconds", restamped((time) => Math.floor(time + 0.5)), /coarser than the rows/],
  ["a restart", restamped((time, k) => (k < 260 ? time : time - 130)), /restarts 1 time/],
  ["a stamp of zero", restamped((time, k) => (k === 300 ? 0 : time)), /restarts/],
  ["empty stamps", restamped((time, k) => (k % 50 === 0 ? null : time)), /with no time/],
  ["a slow sensor", CLEAN.map((row, k) => (k % 4 ? row.with(2, null) : row)), undefined],
  [
    "an input that is written when it changes",
    CLEAN.map((row, k) => (row[1] === CLEAN[k - 1]?.[1] ? row.with(1, null) : row)),
    undefined,
  ],
  ["a sensor's −127", CLEAN.map((row, k) => (k % 200 === 99 ? row.with(2, -127) : row)), /3 readings of y/],
])("%s gives the clean data's model", (_, rows, note) => {
  const [time, u, y] = [0, 1, 2].map((i) => rows.map((row) => row[i]));
  const { paths, model, notes } = identify({ time, u, y }, { inputs: ["u"], outputs: ["y"] });
  expect(model.sampleTime).toBe(0.5);
  expect([paths[0].gain, paths[0].deadTime, ...paths[0].timeConstants].map(({ value }) => value)).toEqual(
    [3, 2.5, 12].map((value) => expect.closeTo(value, 2)),
  );
  expect(notes.join()).toMatch(note ?? /^$/);
});

test("rows at any times are resampled", () => {
  const times = [0, ...range(600).map(() => 250 * random.uniform()), ...CHANGES.map(([at]) => at)].sort(
    (a, b) => a - b,
  );
  const [time, u, y] = [0, 1, 2].map((i) => rowsAt(times).map((row) => row[i]));
  const { paths, notes } = identify({ time, u, y }, { inputs: ["u"], outputs: ["y"], time: "time", sampleTime: 0.5 });
  expect(paths[0].gain.value).toBeCloseTo(3, 2);
  // Interpolation rounds the corner at which the response starts.
  expect(Math.abs(paths[0].deadTime.value - 2.5)).toBeLessThan(0.5 / 4);
  expect(notes).toEqual([expect.stringMatching(/resampled/)]);
});

test("a time that never advances is refused", () => {
  const [u, y] = [1, 2].map((i) => CLEAN.map((row) => row[i]));
  expect(() => identify({ time: u.map(() => 5), u, y }, { inputs: ["u"], outputs: ["y"] })).toThrow(/never advances/);
});
