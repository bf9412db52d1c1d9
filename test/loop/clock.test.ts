import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { Clock } from "../../src/loop/clock.js";

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

/** The times of the ticks in one second, where tick k keeps the process busy for `work(k)` milliseconds. */
function ticks(work: (k: number) => number) {
  const began = performance.now();
  const times: number[] = [];
  const clock = new Clock(0.05, () => {
    times.push(performance.now() - began);
    vi.advanceTimersByTime(work(times.length));
  });
  while (times.length < 20) vi.advanceTimersToNextTimer();
  clock.stop();
  return { times, overruns: clock.overruns };
}

it("does not drift by the time that its ticks take", () => {
  const { times, overruns } = ticks(() => 7);
  times.forEach((time, k) => expect(Math.abs(time - 50 * (k + 1))).toBeLessThanOrEqual(1));
  expect(overruns).toBe(0);
});

it("catches up after a stall, with time to answer each tick", () => {
  const { times, overruns } = ticks((k) => (k === 2 ? 200 : 0));
  times.slice(1).forEach((time, k) => expect(time - times[k]).toBeGreaterThanOrEqual(25));
  expect(Math.abs(times[19] - 1000)).toBeLessThanOrEqual(1);
  expect(overruns).toBeGreaterThan(0);
});
