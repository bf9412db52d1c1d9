// Both ends in real time, on a clock that the test turns.
import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { compile } from "../../offline/compile.js";
import { ControlLoop, SimulatedDevice } from "../../src/loop/index.js";
import { aircraft, aircraftWithSafeInput, SAFE } from "../links/support/models.js";
import { errorOfPeak, exactLoop } from "../support/cases.js";
import { memoryLink } from "./support/memory.js";

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

/** `carry` gives the milliseconds that a command takes, or `undefined` to lose it. */
async function fly(compiled, carry: (command) => number | undefined) {
  const [host, board] = [memoryLink(), memoryLink()];
  board.onSend = (measurement) => host.receive({ measurement });
  host.onSend = (command) => {
    const milliseconds = carry(command);
    if (milliseconds !== undefined) setTimeout(() => board.receive(command), milliseconds);
  };
  const rows = [];
  const loop = new ControlLoop(compiled, { link: host, scenario: true, steps: Infinity });
  const device = new SimulatedDevice(compiled.model, { link: board, onSample: (row) => rows.push(row) });
  void loop.run();
  const ended = device.run();
  while (!board.closed) await vi.advanceTimersByTimeAsync(500);
  loop.stop();
  await vi.advanceTimersByTimeAsync(0);
  return { rows, summary: await ended, attack: Math.max(...rows.map(({ state }) => Math.abs(state[1]))) };
}

it("three commands lost in a row, anywhere in the flight, keep attack within 0.501°", async () => {
  const compiled = compile(aircraft());
  // The plant holds still until its first command, so there is nothing to lose before sample 1.
  for (let first = 1; first <= 117; first++) {
    const { attack, summary } = await fly(compiled, ({ seq }) => (seq >= first && seq < first + 3 ? undefined : 1));
    expect(summary).toMatchObject({ ended: "finished", samples: 120, onPlan: 3, onSafeInput: 0 });
    expect(attack, `from sample ${first}`).toBeLessThanOrEqual(0.501);
  }
});

it("a device that hears no more plays the last plan, falls safe and says why", async () => {
  let plan;
  const { rows, summary } = await fly(compile(aircraftWithSafeInput()), (command) => {
    if (command.seq === 4) plan = command.plan;
    return command.seq <= 4 ? 1 : undefined;
  });
  const inputs = rows.slice(4).map(({ input }) => input);
  expect(inputs).toEqual([...plan, ...Array(inputs.length - 10).fill(SAFE)]);
  expect(summary).toMatchObject({ ended: "lost", cause: "the controller was silent for 5 s", diverged: true });
});

it("commands that are all a sample late are never applied, and the cause names the mend", async () => {
  const { rows, summary } = await fly(compile(aircraft()), () => 60);
  expect(rows.filter(({ status }) => status === "solved")).toHaveLength(1);
  expect(summary.cause).toContain("raise the model's delay");
});

it.each([1, 60])(
  "with delay: 1, a link of %i ms gives the commands of the aircraft without delay",
  async (milliseconds) => {
    const { rows, attack, summary } = await fly(compile(aircraft({ delay: 1 })), () => milliseconds);
    const { inputs, states } = exactLoop("aircraft");
    expect(
      errorOfPeak(
        rows.map(({ input }) => input),
        inputs,
      ),
    ).toBeLessThan(1e-6);
    expect(
      errorOfPeak(
        rows.slice(1).map(({ state }) => state),
        states.slice(0, -1),
      ),
    ).toBeLessThan(1e-6);
    expect(attack).toBeLessThanOrEqual(0.5 + 1e-9);
    expect(summary).toMatchObject({ ended: "finished", missedDeadlines: 0, diverged: false });
  },
);
