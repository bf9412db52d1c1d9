import type { Measurement } from "../links/link.js";
import { dot } from "../plant/dot.js";
import type { TraceRow } from "../plant/trace.js";
import { timeOf } from "./sequence.js";
import type { Answer, Session } from "./session.js";

/** The sample that a session has just answered, as its controller saw it. */
export function rowOf(session: Session, { seq, readings }: Measurement, answer: Answer): TraceRow {
  const { controller, settings } = session;
  const { model, estimate, reference } = controller;
  const { C, D, F, outputOffset } = model.plant;
  const { plan, status, iterations, solveMicroseconds } = answer;
  const disturbance = [...settings.disturbances.present];
  const outputOf = (row: number[], i: number): number =>
    dot(row, readings) + outputOffset[i] + (D ? dot(D[i], plan[0]) : 0) + (F ? dot(F[i], disturbance) : 0);
  const row: TraceRow = {
    step: seq,
    time: timeOf(seq, model.sampleTime),
    ...(model.measures === "state"
      ? { state: readings, output: C.map(outputOf) }
      : { output: readings, estimate: model.hidesStates ? undefined : Array.from(estimate) }),
    measurement: readings,
    disturbance: disturbance.length > 0 ? disturbance : undefined,
    input: plan[0],
    reference: { state: [...reference.state], output: [...reference.output], input: [...reference.input] },
    status,
    iterations,
    solveMicroseconds,
  };
  session.annotate(row);
  return row;
}
