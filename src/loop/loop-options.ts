import type { ControllerOptions } from "../controller/types.js";
import type { Change } from "../links/change.js";
import type { ControllerLink } from "../links/link.js";
import type { EndOptions } from "./endpoint.js";
import type { LinkSummary } from "./supervisor.js";
import type { LoopCounts } from "./tally.js";

export interface LoopOptions extends EndOptions<ControllerLink> {
  /** Follow the scenario's references, limits, prices and forecasts by sequence number, and finish at its end. */
  scenario?: boolean;
  /** The path of a log for `replayLog`. An earlier log there is kept under another name. */
  log?: string;
  solver?: ControllerOptions;
  /** On MQTT: follow the controller that is on the prefix, and take over when it goes quiet. */
  standby?: boolean;
  /** The device waits for each command instead of a clock, so its rate is not checked. */
  lockstep?: boolean;
  /** Called for each change that is taken, whichever way it came. */
  onChange?(change: Change): void;
}

export const LOOP_KEYS = ["scenario", "log", "solver", "standby", "lockstep", "onChange"];

export interface LoopSummary extends LinkSummary, LoopCounts {
  /** Why the log is incomplete, if it is. */
  logFailure?: string;
  /** Of a standby: whether it is in control, how often it took over, and the samples that it only followed. */
  standby?: { active: boolean; takeovers: number; followed: number };
}
