import type { ModelDescription } from "./description.js";
import type { Dynamics } from "./dynamics.js";
import { copy } from "./linear.js";
import type { Observer } from "./observer.js";
import type { Schedule } from "./schedule.js";
import type { Prediction } from "./types.js";

/** Rolls the model along a plan, from the state that the last step worked from. */
export class Predictor {
  private readonly prediction: Prediction;
  private readonly x: Float64Array;
  private readonly u: Float64Array;
  private readonly horizon: number;

  constructor(
    { states, inputs, outputs, horizon }: ModelDescription,
    private readonly dynamics: Dynamics,
    private readonly observer: Observer,
    private readonly disturbances: Schedule,
  ) {
    const rowsOf = ({ length }: unknown[]): Float64Array => new Float64Array((horizon + 1) * length);
    this.prediction = { states: rowsOf(states), outputs: rowsOf(outputs) };
    this.x = new Float64Array(states.length);
    this.u = new Float64Array(inputs.length);
    this.horizon = horizon;
  }

  along(plan: Float64Array): Prediction {
    const { observer, disturbances, prediction, x, u, horizon } = this;
    const { pending } = observer.delayLine;
    copy(x, observer.state);
    observer.pastAhead.copyFrom(observer.past);
    disturbances.rewind();
    // The step has sent its command, so the oldest that was pending now acts, and the newest is the plan's first.
    for (let k = 0; k < pending.length; k++)
      observer.rollOn(x, k > 0 ? pending[k - 1] : observer.acting, k - pending.length);
    for (let k = 0; k <= horizon; k++) {
      for (let i = 0; i < u.length && k < horizon; i++) u[i] = plan[k * u.length + i];
      disturbances.lookAhead(k);
      const y = this.dynamics.outputsOf(x, u, disturbances.ahead, observer.offsets, observer.pastAhead);
      copy(prediction.states, x, k * x.length);
      copy(prediction.outputs, y, k * y.length);
      observer.rollOn(x, u, k);
    }
    return prediction;
  }
}
