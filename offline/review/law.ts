// The controller's command while no limit binds. It is read from the compiled solvers themselves, so it is the one that flies.
import { Matrix } from "ml-matrix";
import type { CompiledContent } from "../../src/controller/compiled.js";
import { Solver } from "../../src/solver/solver.js";
import { indices } from "../algebra/matrices.js";

/** The command's gains on the state at which it arrives, on the offsets, and on earlier commands. */
export interface Law {
  state: Matrix;
  offsets: Matrix;
  past: { input: number; lag: number; gain: number[] }[];
}

/** The answer's change for a θ that is zero but for what `write` sets. Rows start with no limits, so it is linear. */
function answerOf(solver: Solver, write: (theta: Float64Array) => void): Float64Array {
  solver.theta.fill(0);
  write(solver.theta);
  solver.solve();
  return solver.answer;
}

export function lawOf({ model, layout, qp, targets }: CompiledContent): Law {
  const [states, inputs] = [model.states.length, model.inputs.length];
  const [plan, steady] = [new Solver(qp), targets && new Solver(targets.qp)];
  const { referenceEntries, referenceSlots, references, disturbances, constant } = layout;

  const gainOn = (entry: number): number[] => {
    const target =
      steady &&
      answerOf(steady, (theta) => {
        const sums = targets?.conserved?.map((row) => row[entry] ?? 0) ?? [];
        theta.set(sums, theta.length - sums.length);
        if (entry >= disturbances) theta[states + model.outputs.length + inputs + entry - disturbances] = 1;
      });
    const answer = answerOf(plan, (theta) => {
      theta[entry] = 1;
      const aim = referenceEntries.map((at) => target?.[at] ?? 0);
      for (const slot of indices(referenceSlots)) theta.set(aim, references + slot * aim.length);
    });
    return Array.from(answer.subarray(0, inputs));
  };
  const gainsOn = (first: number, end: number): Matrix =>
    indices(end - first).reduce((gains, j) => gains.setColumn(j, gainOn(first + j)), new Matrix(inputs, end - first));

  const last = indices(references - layout.lastInput).map((input) => ({ input, lag: 1, at: layout.lastInput + input }));
  const earlier = (layout.history ?? [])
    .filter(({ signal }) => signal === "input")
    .flatMap(({ index, at, length }) => indices(length).map((age) => ({ input: index, lag: age + 1, at: at + age })));
  return {
    state: gainsOn(0, states),
    offsets: gainsOn(disturbances + model.disturbances.length, constant),
    past: [...last, ...earlier].map(({ input, lag, at }) => ({ input, lag, gain: gainOn(at) })),
  };
}
