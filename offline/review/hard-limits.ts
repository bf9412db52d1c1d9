import { channelsOf, isLimited } from "../../src/controller/channels.js";
import type { ModelDescription } from "../../src/controller/description.js";
import { named, type Finding } from "./finding.js";

/** The inputs' own limits can always be met. A hard limit on anything that the state enters cannot. */
export function hardLimitFindings(model: ModelDescription): Finding[] {
  return channelsOf(model).flatMap((channel): Finding[] => {
    const { kind, index, min, max, slope, stiffness } = channel;
    if (kind === "move" && (min > 0 || max < 0)) {
      const key = `inputs[${index}].${min > 0 ? "minMove" : "maxMove"}`;
      return [
        {
          topic: "limits",
          key,
          message: `the input ${named(channel)} may never stand still, so it must run into its limits; let ${key} allow 0`,
        },
      ];
    }
    const constraint = kind === "constraint" ? model.constraints[index] : null;
    const hasState = constraint ? constraint.state.some((entry) => entry !== 0) : kind === "state" || kind === "output";
    if (!hasState || !(isLimited(channel) || channel.limitable) || slope < Infinity || stiffness < Infinity) return [];
    const key = `${kind}s[${index}].soft`;
    const cause = constraint?.final ? "a start too far away" : "a disturbance, noise or a wrong model";
    const message = `the limit on ${named(channel)} is hard, so ${cause} can make the problem infeasible; give ${key}, the cost of a unit of violation`;
    return [{ topic: "limits", key, message }];
  });
}
