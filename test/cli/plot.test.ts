import { expect, test } from "vitest";
import { Envelope } from "../../cli/terminal/envelope.js";
import { plot } from "../../cli/terminal/plot.js";

function envelope(length, valueAt) {
  const values = new Envelope();
  for (let step = 0; step < length; step++) values.add(valueAt(step));
  return values;
}

const draw = (values, limits = []) => plot([{ title: "x", values, limits }], "1 s", { width: 40, colour: false });

test("a step is drawn low, then high", () => {
  const [, top, , , bottom] = draw(envelope(2, (step) => step));
  expect(top).toMatch(/^ +1 ┤ {17}⡏⠉{16}$/);
  expect(bottom).toMatch(/^ +0 ┤⣀{17}⡇$/);
});

test("one spike in a million samples is kept, in bounded memory", () => {
  const values = envelope(1e6, (step) => (step === 250_001 ? 7 : 0));
  expect(values.buckets.length).toBeLessThanOrEqual(1024);
  expect(draw(values)[1]).toMatch(/^ +7 ┤ {8}\S$/);
});

test("labels resolve a small move far from zero", () => {
  expect(draw(envelope(3, (step) => 1e6 + step / 4)).join("\n")).toMatch(/1000000.5 ┤.*1000000 ┤/s);
});

test("a near limit is shown, and a far one does not flatten the signal", () => {
  const [, top, , , bottom] = draw(
    envelope(11, (step) => step),
    [-1000, 12].map((limit) => envelope(11, () => limit)),
  );
  expect(top).toMatch(/^ +12 ┤⠁ ⠁/);
  expect(bottom).toMatch(/^ +0 ┤/);
});

test("a constant is drawn in the middle", () => {
  expect(draw(envelope(1, () => 0))[3]).toMatch(/│⠉+$/);
});
