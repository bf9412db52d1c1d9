import { expect, it, onTestFinished, vi } from "vitest";
import { FaultyPath, flipBit } from "../../src/links/faults.js";

function survivors(faults, count = 10_000) {
  const path = new FaultyPath(faults, "commands", flipBit);
  const arrived = new Map<number, Buffer>();
  for (let i = 0; i < count; i++) path.pass(Buffer.alloc(4), (bytes) => arrived.set(i, bytes));
  return arrived;
}

it("loses the share asked for, the same for the same seed", () => {
  const kept = (seed) => [...survivors({ loss: 0.1, seed }).keys()];
  expect(Math.abs(kept(1).length - 9000)).toBeLessThan(120); // Four standard deviations.
  expect(kept(1)).toEqual(kept(1));
  expect(kept(1)).not.toEqual(kept(2));
});

it("loses whole bursts", () => {
  const kept = [...survivors({ loss: 0.05, burst: 3 }).keys()];
  const gaps = new Set(kept.slice(1).map((i, k) => i - kept[k] - 1));
  expect(gaps).toContain(3);
  expect([...gaps].filter((gap) => gap % 3 !== 0)).toEqual([]);
});

it("damages one bit of a message", () => {
  for (const bytes of survivors({ corruption: 1 }, 200).values())
    expect(bytes.readUInt32LE().toString(2)).toMatch(/^10*$/);
});

it("delays commands alone, so that a round trip is late once", () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const arrived = [];
  for (const carries of ["commands", "measurements"] as const) {
    new FaultyPath({ delay: 0.05 }, carries, flipBit).pass(Buffer.of(1), () => arrived.push(carries));
  }
  vi.advanceTimersByTime(49);
  expect(arrived).toEqual(["measurements"]);
  vi.advanceTimersByTime(1);
  expect(arrived).toEqual(["measurements", "commands"]);
});
