/** Stable, so that it can be recovered after any outage. Its safe input is no command that it would get. */
export const HEATER = {
  sampleTime: 0.05,
  horizon: 6,
  plant: { time: "discrete", A: [[0.9]], B: [[0.1]] },
  inputs: [{ name: "power", min: -1, max: 5, safe: -0.75 }],
  weights: { state: 1, input: 0.01 },
  scenario: { steps: 100_000, reference: [{ step: 0, state: [2] }] },
};

/** Every schedule is seen ahead, and a sample is a quarter of an hour. */
export const ROOM = {
  sampleTime: 900,
  horizon: 12,
  plant: { time: "discrete", A: [[0.95]], B: [[0.4, 0.2]], E: [[0.05]] },
  states: [{ name: "room", min: 16, max: 26, soft: 100 }],
  inputs: [
    { name: "pump", min: 0, max: 4, maxMove: 1, minMove: -1, price: 0.2 },
    { name: "stove", min: 0, max: 3, price: 0.5 },
  ],
  disturbances: [{ name: "outside" }],
  weights: { state: 0.02, input: [0.05, 0.05] },
  preview: ["references", "disturbances", "limits", "prices"],
  scenario: { steps: 40, initialState: [18], reference: [{ step: 0, state: [19] }] },
};
