import { expect, it } from "vitest";
import { Playback } from "../../src/loop/playback.js";
import { PLAYBACK_CASES } from "./support/playback-cases.js";

it.each(PLAYBACK_CASES)("a device $name", ({ delay, samples, expected }) => {
  const playback = new Playback(delay, [-1], [-2]);
  const applied = samples.map((commands) => {
    for (const { seq, plan, status = "solved" } of commands)
      playback.accept({ seq, status, plan: plan.map((u) => [u]) });
    const [input] = playback.current.input;
    playback.advance();
    return input;
  });
  expect(applied).toEqual(expected);
});
