import { minus, plus, times } from "./naive-mpc.js";

/** The aim between the target and the steady state `free` of all limits, as far along as `state` now is. */
export function withGroundHeld({ description, weights }, target, free, state) {
  const miss = minus(free.output, target.output);
  const along = (change) => times([times(weights.output, miss)], change)[0];
  const ahead = along(times(description.plant.C, minus(state, target.state)));
  if (!(ahead > 0) || description.constraints.some(({ final }) => final)) return target;
  const share = Math.min(1, ahead / along(miss));
  const between = (part) =>
    plus(
      target[part],
      minus(free[part], target[part]).map((entry) => share * entry),
    );
  return { ...target, state: between("state"), output: between("output") };
}
