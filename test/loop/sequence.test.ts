import { expect, it } from "vitest";
import { SequenceTracker } from "../../src/loop/sequence.js";

/** Each measurement is `seq`, or `[seq, session]`. */
function arrivals(...measurements) {
  const tracker = new SequenceTracker();
  return measurements
    .map((entry) => [entry].flat())
    .map(([seq, session]) => tracker.admit({ seq, session }))
    .join(" ");
}

it.each([
  ["starts at any number", [70, 71, 75], "start next next"],
  ["knows a repeat, also of 0", [0, 0, 1, 1], "start repeat next repeat"],
  ["drops what is old", [0, 5, 3, 1, 6], "start next stale stale next"],
  ["takes 0 as a restart", [0, 5, 0, 1], "start next start next"],
  ["takes 1 as a restart of a sketch that counts from 1", [1, 5, 1], "start next start"],
  ["notices a restart whose first message was lost", [0, 50, 1, 2, 3, 4], "start next stale stale start next"],
  ["is not fooled by echoes among fresh numbers", [50, 2, 51, 3, 52, 4], "start stale next stale next stale"],
  ["recovers from a garbled number far ahead", [5, 6007, 7, 8, 9, 10], "start next stale stale start next"],
  ["follows a 32-bit counter round", [2 ** 32 - 1, 0, 2 ** 32 - 1], "start next stale"],
  [
    "takes a new session as a restart at any number",
    [
      [5, 1],
      [5, 2],
      [9, 3],
    ],
    "start start start",
  ],
  [
    "drops a straggler from the session before",
    [
      [5, 1],
      [0, 2],
      [6, 1],
      [1, 2],
    ],
    "start start stale next",
  ],
  [
    "drops a late 0 within one session",
    [
      [0, 1],
      [1, 1],
      [0, 1],
    ],
    "start next stale",
  ],
])("%s", (_, measurements, expected) => expect(arrivals(...measurements)).toBe(expected));

it("takes an old number as a restart once the link has been reopened", () => {
  const tracker = new SequenceTracker();
  tracker.admit({ seq: 50 });
  tracker.linkReopened();
  expect([9, 3].map((seq) => tracker.admit({ seq }))).toEqual(["start", "stale"]);
});
