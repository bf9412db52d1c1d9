// A fit of modes as a state-space plant.
import { indices } from "../../algebra/matrices.js";
import { around, unitOf, type FittedPlant, type Response } from "../plant.js";
import type { Estimate, Lags } from "../types.js";
import { rounded } from "../wording.js";
import type { ModesFit } from "./fit.js";
import { modalStep, orderOf, powerOf, settledGain, slopeGain, sumOfPowers, times } from "./modes.js";
import type { ModalModel, Mode } from "./modes.js";

/** Slow poles differ from 1 only in their later digits, and modes may all but cancel each other. */
const DIGITS = { pole: 9, other: 7 };
/** An integrator that moves an output by less than this many of its deviations over the test is no part of that path. */
const SLIGHT = 0.1;

function lagOf({ radius }: Mode): number {
  return -1 / Math.log(Math.max(Math.abs(radius), 1e-6));
}

/** The logarithms of the natural time, in samples, and of the damping. */
function logsOf(mode: Mode): number[] {
  const frequency = Math.hypot(1 / lagOf(mode), mode.angle);
  return [-Math.log(frequency), -Math.log(frequency * lagOf(mode))];
}

function matricesOf(
  { model, record, sizes }: ModesFit,
  stride: number,
): { [Key in "A" | "B" | "C" | "D"]: number[][] } {
  const order = orderOf(model);
  const [A, B, columnsOfC]: number[][][] = [[], [], []];
  model.modes.forEach((mode, at) => {
    // Each state is scaled to vary by about 1 in the test.
    const size = sizes[at] || 1;
    const [a, b] = powerOf(mode, stride);
    const rows =
      mode.kind === "ringing"
        ? [
            [a, -b],
            [b, a],
          ]
        : [[a]];
    const first = A.length;
    rows.forEach((row, part) => {
      A.push(indices(order).map((n) => rounded(row[n - first] ?? 0, DIGITS.pole)));
      B.push(mode.b.map((entry, j) => times(entry, sumOfPowers(mode, stride))[part] / (size * record.drives[j].size)));
      columnsOfC.push(mode.c.map((entry, i) => (part ? -1 : 1) * entry[part] * size * record.outputs[i].size));
    });
  });
  const tidy = (matrix: number[][]): number[][] =>
    matrix.map((row) => row.map((value) => rounded(value, DIGITS.other)));
  return {
    ...{ A, B: tidy(B) },
    C: tidy(record.outputs.map((_, i) => columnsOfC.map((column) => column[i]))),
    D: tidy((model.feedthrough ?? []).map((row, i) => row.map((value, j) => value * unitOf(record, i, j)))),
  };
}

export function modalPlant(fit: ModesFit): FittedPlant {
  const { model, record, residuals } = fit;
  const settling = (from: ModalModel): Mode[] => from.modes.filter(({ kind }) => kind !== "integrating");
  const rows = Math.max(...record.stretches.map(({ length }) => length));
  const responses = record.outputs.map((_, i) =>
    model.delays.map((deadTime, j): Response | null => {
      if (model.modes.every(({ b }) => Math.hypot(...b[j]) === 0)) return null;
      const integrates = Math.abs(slopeGain(model, i, j)) * rows > SLIGHT;
      return {
        ...{ integrates, deadTime, gain: (integrates ? slopeGain : settledGain)(model, i, j) },
        slowest: Math.max(0, ...settling(model).map(lagOf)),
        at: (time) => (time < deadTime ? 0 : modalStep(model, i, j, Math.floor(time - deadTime))),
      };
    }),
  );
  const gains = (from: ModalModel): number[] =>
    responses.flatMap((row, i) =>
      row.map((response, j) => (response?.integrates ? slopeGain : settledGain)(from, i, j)),
    );
  return {
    ...{ structure: "state-space", record, responses, residuals, atRest: model.atRest },
    resting: (s) =>
      model.levels[s].map((level, i) => ({
        level,
        drift: model.modes.reduce((sum, { c, starts }) => sum + c[i][0] * starts[s].drift[0], 0),
      })),
    estimates: (sampleTime) => {
      const deviations = fit.deviations((from) => [...gains(from), ...settling(from).flatMap(logsOf)]);
      let at = 0;
      const paths = responses.map((row, i) =>
        row.map((response, j) => {
          const deviation = deviations[at++];
          if (!response) return null;
          const { gain, integrates, deadTime } = response;
          const scale = unitOf(record, i, j) / (integrates ? sampleTime : 1);
          return {
            integrates,
            timeConstants: [],
            gain: around(gain, deviation, scale),
            deadTime: around(deadTime, 0, sampleTime),
          };
        }),
      );
      const modes = settling(model).map((mode): Lags => {
        const [time, damping] = logsOf(mode).map((log, n): Estimate => {
          const { value, low, high } = around(log, Math.min(deviations[at++], 6));
          const plain = (of: number): number => Math.exp(of) * (n === 0 ? sampleTime : 1);
          return { value: plain(value), low: plain(low), high: plain(high) };
        });
        return { timeConstants: [time], ...(mode.kind === "ringing" && { damping }) };
      });
      return { paths, modes: modes.sort((a, b) => b.timeConstants[0].value - a.timeConstants[0].value) };
    },
    written: (sampleTime, stride, inputs) => {
      const { A, B, C, D } = matricesOf(fit, stride);
      const [ofInputs, ofDisturbances] = [[0, inputs], [inputs]].map(
        (range) => (matrix: number[][]) => matrix.map((row) => row.slice(...range)),
      );
      const hasDisturbances = record.drives.length > inputs;
      const deadTime = model.delays.slice(0, inputs).map((delay) => rounded(delay * sampleTime, 12));
      return {
        ...{ time: "discrete", A, B: ofInputs(B), C },
        ...(model.feedthrough && { D: ofInputs(D) }),
        ...(hasDisturbances && { E: ofDisturbances(B) }),
        ...(hasDisturbances && model.feedthrough && { F: ofDisturbances(D) }),
        ...(deadTime.some(Boolean) && { deadTime }),
      };
    },
  };
}
