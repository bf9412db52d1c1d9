import type { Controller } from "../../controller/controller.js";
import type { Measurement } from "../../links/link.js";
import { samplesBetween } from "../sequence.js";
import { shown } from "./actuator.js";

/** A predicted move counts from this share of the reading's size, and a reading that makes this share of it is alive. */
const SHARE = { worthWatching: 0.02, alive: 0.05 };

/**
 * For a device that does not report its input, the only sign of an open loop is a plant that never stirs. A model that
 * is far off looks the same, so this gives notice and is no failure. It rests once a reading has answered.
 */
export class ResponseWatch {
  /** What shows it, for as long as it lasts. */
  doubt?: string;
  private isDone = false;
  private lowest: number[] = [];
  private highest: number[] = [];
  /** How far each reading should move in the horizon from `seq`. */
  private expected?: { seq: number; moves: number[] };

  constructor(
    private readonly controller: Controller,
    private readonly notice: (text: string) => void,
    private readonly advice: () => string | undefined,
  ) {}

  /** The plant is not following this controller's last prediction, and need not. */
  forget(): void {
    this.expected = undefined;
  }

  add({ seq, readings, applied }: Measurement, input: number[]): void {
    if (this.isDone || applied) return;
    const { horizon, delay, inputs } = this.controller.model;
    readings.forEach((reading, i) => {
      if (Number.isNaN(reading)) return;
      this.lowest[i] = Math.min(this.lowest[i] ?? reading, reading);
      this.highest[i] = Math.max(this.highest[i] ?? reading, reading);
    });
    if (this.expected && samplesBetween(this.expected.seq, seq) < horizon + delay) return;
    if (this.expected) this.judge(this.expected.moves);
    // A deaf device rests on its safe input, so asking for that proves nothing.
    const isTelling = input.some((value, i) => value !== inputs[i].safe);
    this.expected = isTelling && !this.isDone ? { seq, moves: this.predictMoves(readings.length) } : undefined;
  }

  private predictMoves(count: number): number[] {
    const { horizon, measures } = this.controller.model;
    const rows = this.controller.predict()[measures === "state" ? "states" : "outputs"];
    const width = rows.length / (horizon + 1);
    const moves = Array<number>(count).fill(0);
    for (let at = 0; at < rows.length; at += width)
      moves.forEach((move, i) => (moves[i] = Math.max(move, Math.abs(rows[at + i] - rows[i]))));
    return moves;
  }

  private judge(moves: number[]): void {
    const { lowest, highest } = this;
    const size = (i: number): number => Math.max(Math.abs(lowest[i]), Math.abs(highest[i]));
    const watched = [...moves.keys()].filter((i) => moves[i] > SHARE.worthWatching * size(i) + 1e-9);
    if (watched.length === 0) return;
    this.isDone = watched.some((i) => highest[i] - lowest[i] >= SHARE.alive * moves[i]);
    if (this.isDone) this.doubt = undefined;
    if (this.isDone || this.doubt) return;
    const { measures, states, outputs } = this.controller.model;
    const [i] = watched;
    const { name } = (measures === "state" ? states : outputs)[i];
    this.doubt = `${name} has not moved, though the model expected it to move by ${shown(moves[i])}`;
    const cause = "either the commands do not reach the plant or the model is far off";
    const mend = "have the device report its applied input, which tells the two apart";
    this.notice([`${this.doubt}, so ${cause}`, this.advice(), mend].filter(Boolean).join("; "));
  }
}
