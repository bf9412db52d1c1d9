import { Random } from "../random.js";

/** Faults to rehearse. They act at the simulated device's end of the link. */
export interface Faults {
  /** The chance, from 0 to 1, that a message in either direction starts a loss. */
  loss?: number;
  /** Messages in a row that each loss takes. Default 1. */
  burst?: number;
  /** The chance that a message in either direction is damaged. */
  corruption?: number;
  /** Seconds by which every command is held back. */
  delay?: number;
  /** The same seed strikes the same messages. Default 1. */
  seed?: number;
}

type Damage = (bytes: Buffer, random: Random) => Buffer;

/** Noise on a wire. */
export const flipBit: Damage = (bytes, random) => {
  const damaged = Buffer.from(bytes);
  const bit = Math.floor(random.uniform() * bytes.length * 8);
  damaged[bit >> 3] ^= 1 << (bit & 7);
  return damaged;
};

/** TCP catches flipped bits, so what reaches a subscriber damaged is a payload that its sender cut short. */
export const cutShort: Damage = (bytes, random) => bytes.subarray(0, Math.floor(random.uniform() * bytes.length));

/** One direction of a link. With no faults it passes everything straight on. */
export class FaultyPath {
  private readonly random: Random;
  private readonly delay: number;
  private readonly held = new Set<NodeJS.Timeout>();
  private burstLeft = 0;

  constructor(
    private readonly faults: Faults,
    carries: "measurements" | "commands",
    private readonly damage: Damage,
  ) {
    // A generator for each direction, so that what is struck does not depend on how the two interleave.
    this.random = new Random(2 * (faults.seed ?? 1) + (carries === "commands" ? 1 : 0));
    this.delay = carries === "commands" ? (faults.delay ?? 0) : 0;
  }

  pass(bytes: Buffer, arrive: (bytes: Buffer) => void): void {
    if (this.burstLeft === 0 && this.strikes(this.faults.loss)) this.burstLeft = this.faults.burst ?? 1;
    if (this.burstLeft > 0) {
      this.burstLeft--;
      return;
    }
    const passed = this.strikes(this.faults.corruption) ? this.damage(bytes, this.random) : bytes;
    if (this.delay === 0) return arrive(passed);
    const timer = setTimeout(() => {
      this.held.delete(timer);
      arrive(passed);
    }, this.delay * 1000);
    this.held.add(timer);
  }

  close(): void {
    this.held.forEach(clearTimeout);
  }

  private strikes(chance = 0): boolean {
    return chance > 0 && this.random.uniform() < chance;
  }
}

export function faultyPaths(faults: Faults, damage: Damage): [measurements: FaultyPath, commands: FaultyPath] {
  return [new FaultyPath(faults, "measurements", damage), new FaultyPath(faults, "commands", damage)];
}
