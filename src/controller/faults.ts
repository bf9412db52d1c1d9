import type { ModelDescription } from "./description.js";
import { sensedSignalsOf } from "./sensor-tables.js";
import { SENSOR_FAULTS, type SensorFault } from "./types.js";

export const [SENSOR_OK, SENSOR_MISSING, SENSOR_INVALID, SENSOR_STUCK, SENSOR_DISAGREES] = [0, 1, 2, 3, 4];

/** Turns each sensor's code into a list of faults by name, from parts that are made beforehand. */
export class FaultList {
  private readonly faults: SensorFault[][];
  /** A list of each length. */
  private readonly lists: SensorFault[][];

  constructor(model: ModelDescription) {
    const signals = sensedSignalsOf(model);
    this.faults = signals.map(({ name }, index) =>
      SENSOR_FAULTS.map((fault) => Object.freeze({ sensor: name, index, fault })),
    );
    const any = this.faults.map(([fault]) => fault);
    this.lists = Array.from({ length: signals.length + 1 }, (_, length) => any.slice(0, length));
  }

  of(codes: Uint8Array): readonly SensorFault[] {
    let count = 0;
    for (let i = 0; i < codes.length; i++) if (codes[i] !== SENSOR_OK) count++;
    const list = this.lists[count];
    for (let i = 0, at = 0; at < count; i++) if (codes[i] !== SENSOR_OK) list[at++] = this.faults[i][codes[i] - 1];
    return list;
  }
}
