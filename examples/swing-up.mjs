// Swings a pole up on a cart, with a limited force and a short track: node examples/swing-up.mjs
// At each sample, every stage of the horizon is linearised where the last plan expected the plant to be.
import { Controller } from "trimtab-mpc";
import { compile } from "trimtab-mpc/offline";

const [CART, POLE, LENGTH, GRAVITY] = [1, 0.1, 0.8, 9.81];
const [SAMPLE_TIME, HORIZON, STEPS] = [0.025, 60, 240];

/** dx/dt. The angle is 0 upright. */
function rates([, speed, angle, spin], [force]) {
  const [sin, cos] = [Math.sin(angle), Math.cos(angle)];
  const push = (force + POLE * sin * (LENGTH * spin ** 2 - GRAVITY * cos)) / (CART + POLE * sin ** 2);
  return [speed, push, spin, (GRAVITY * sin - push * cos) / LENGTH];
}

/** dx/dt ≈ Ax + Bu + offset near this point, by central differences. */
function linearised(x, u) {
  const slopes = (point, ratesAt) => {
    const nudged = (j, by) => ratesAt(point.with(j, point[j] + by));
    const columns = point.map((_, j) => nudged(j, 1e-6).map((above, i) => (above - nudged(j, -1e-6)[i]) / 2e-6));
    return x.map((_, i) => columns.map((column) => column[i]));
  };
  const A = slopes(x, (near) => rates(near, u));
  const B = slopes(u, (near) => rates(x, near));
  const dot = (row, values) => row.reduce((sum, entry, j) => sum + entry * values[j], 0);
  return { A, B, offset: rates(x, u).map((rate, i) => rate - dot(A[i], x) - dot(B[i], u)) };
}

/** The true plant over one sample, in small midpoint steps. */
function advance(x, u, parts = 20) {
  const moved = (from, rate, time) => from.map((value, i) => value + rate[i] * time);
  const h = SAMPLE_TIME / parts;
  for (let part = 0; part < parts; part++) x = moved(x, rates(moved(x, rates(x, u), h / 2), u), h);
  return x;
}

let x = [0, 0, Math.PI, 0];
const controller = new Controller(
  compile({
    adjustable: true,
    sampleTime: SAMPLE_TIME,
    horizon: HORIZON,
    plant: { time: "continuous", ...linearised([0, 0, 0, 0], [0]) },
    states: [
      { name: "position", min: -1.5, max: 1.5, soft: 1000 },
      { name: "speed" },
      { name: "angle" },
      { name: "spin" },
    ],
    inputs: [{ name: "force", min: -20, max: 20 }],
    weights: { state: [10, 0.1, 20, 0.1], input: 0.01, move: 0.05, terminal: [100, 10, 200, 10] },
  }),
);

let ahead = [linearised(x, [0])];
for (let step = 0; step <= STEPS; step++) {
  controller.setPlantAhead(ahead);
  const { u, status } = controller.step(x);
  if (step % 20 === 0) {
    const figures = { time: step * SAMPLE_TIME, position: x[0], angle: x[2], force: u[0] };
    console.log(...Object.entries(figures).map(([name, value]) => `${name} ${value.toFixed(2).padStart(6)} `), status);
  }
  x = advance(x, [...u]);

  // The next sample's stage k is this plan's stage k + 1, taken at its middle.
  const [plan, { states }] = [controller.plan(), controller.predict()];
  ahead = Array.from({ length: HORIZON - 1 }, (_, k) => {
    const middle = x.map((_, i) => (states[4 * (k + 1) + i] + states[4 * (k + 2) + i]) / 2);
    return linearised(middle, [plan[k + 1]]);
  });
}
