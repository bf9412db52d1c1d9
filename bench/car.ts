// A car that changes lanes while its speed swings between 8 and 32 m/s: the single-track model, in errors from the lane.
const [MASS, INERTIA, FRONT, REAR, FRONT_GRIP, REAR_GRIP] = [1575, 2875, 1.2, 1.6, 38_000, 66_000];
export const STEPS = 400;

export function carAt(speed: number): { A: number[][]; B: number[][] } {
  const grip = FRONT_GRIP + REAR_GRIP;
  const moment = FRONT * FRONT_GRIP - REAR * REAR_GRIP;
  const damping = FRONT ** 2 * FRONT_GRIP + REAR ** 2 * REAR_GRIP;
  return {
    A: [
      [0, 1, speed, 0],
      [0, -grip / (MASS * speed), 0, -speed - moment / (MASS * speed)],
      [0, 0, 0, 1],
      [0, -moment / (INERTIA * speed), 0, -damping / (INERTIA * speed)],
    ],
    B: [[0], [FRONT_GRIP / MASS], [0], [(FRONT * FRONT_GRIP) / INERTIA]],
  };
}

export const speedAt = (step: number): number => 20 + 12 * Math.sin(step / 45);
export const laneAt = (step: number): number => (Math.floor((step + 40) / 50) % 2) * 3.5;

export function carModel(horizon = 20, speed = 20): Record<string, unknown> {
  const changes = Array.from({ length: STEPS }, (_, step) => step).filter((step) => laneAt(step) !== laneAt(step - 1));
  return {
    name: "car",
    sampleTime: 0.05,
    horizon,
    adjustable: true,
    plant: { time: "continuous", ...carAt(speed) },
    states: [{ name: "offset" }, { name: "slip" }, { name: "heading" }, { name: "yawRate" }],
    inputs: [{ name: "steering", min: -0.25, max: 0.25, minMove: -0.04, maxMove: 0.04 }],
    weights: { state: [1, 0.1, 10, 1], input: 1, move: 10 },
    scenario: { steps: STEPS, reference: changes.map((step) => ({ step, state: [laneAt(step), 0, 0, 0] })) },
  };
}
