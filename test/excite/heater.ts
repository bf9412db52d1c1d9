// A board with two heaters side by side, as an energy balance with radiation. Its sensors lag, are noisy and count in steps.
import { crc32 } from "node:zlib";
import { onTestFinished } from "vitest";
import { createDeviceLink } from "../../src/links/create.js";
import { Random } from "../../src/random.js";

export const RIG_FLAGS = [
  "--inputs",
  "Q1[%]=0..100,Q2[%]=0..100",
  "--outputs",
  "T1[degC]=..90,T2[degC]=..90",
  "--sample-time",
  "2",
];

/** What its firmware was built with. */
const TEXT = "period=2000000;delay=0;y=T1[degC],T2[degC];d=;u=Q1[%],Q2[%]";
const LAYOUT = {
  name: "heater",
  text: TEXT,
  fingerprint: crc32(TEXT),
  key: "y",
  readings: 2,
  disturbances: 0,
  inputs: 2,
  horizon: 16,
  delay: 0,
  sampleTime: 2,
};

const [AMBIENT, KELVIN, QUANTUM] = [21, 273.15, 0.3223];
const [WATTS, CAPACITY, SENSOR_LAG] = [[0.01, 0.0075], 2, 15];
const flow = (from, to, area) =>
  area * (10 * (from - to) + 0.9 * 5.67e-8 * ((from + KELVIN) ** 4 - (to + KELVIN) ** 4));

/** It takes its next sample as soon as it is answered, so that an hour passes in a second. */
export async function heaterBoard(url: string, { samples = Infinity, reading = (value, _seq) => value } = {}) {
  const link = await createDeviceLink(url, LAYOUT);
  const random = new Random(7);
  let [heaters, sensors] = [
    [AMBIENT, AMBIENT],
    [AMBIENT, AMBIENT],
  ];
  const board = { temperatures: [], commands: [], close };
  let measurement;
  const measure = (seq) => {
    const readings = sensors.map((value) =>
      reading(QUANTUM * Math.round((value + 0.1 * random.normal()) / QUANTUM), seq),
    );
    board.temperatures.push(sensors);
    link.send((measurement = { seq, readings }));
    timer.refresh();
  };
  const take = ({ seq, plan: [input] }) => {
    if (seq !== measurement.seq) return;
    board.commands.push(input);
    if (seq >= samples) return clearInterval(timer);
    for (let part = 0; part < 4; part++) {
      const gains = heaters.map(
        (own, i) => WATTS[i] * input[i] - flow(own, AMBIENT, 1e-3) - flow(own, heaters[1 - i], 2e-4),
      );
      sensors = sensors.map((value, i) => value + (0.5 * (heaters[i] - value)) / SENSOR_LAG);
      heaters = heaters.map((value, i) => value + (0.5 * gains[i]) / CAPACITY);
    }
    measure(seq + 1);
  };
  const ignore = () => undefined;
  await link.open({
    message: (command) => void take(command),
    dropped: ignore,
    warning: ignore,
    down: ignore,
    up: ignore,
    failed: ignore,
  });
  const timer = setInterval(() => link.send(measurement), 200);
  measure(0);
  function close() {
    clearInterval(timer);
    return link.close();
  }
  onTestFinished(close);
  return board;
}
