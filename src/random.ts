import { unsafeUniformIntDistribution, xoroshiro128plus, type RandomGenerator } from "pure-rand";

const RESOLUTION = 2 ** 32;

/** Seeded random numbers: the same seed gives the same sequence. */
export class Random {
  private readonly generator: RandomGenerator;

  constructor(seed: number) {
    this.generator = xoroshiro128plus(seed);
    // Small seeds start with nearly the same bits; a jump separates their sequences.
    this.generator.unsafeJump?.();
  }

  /** Uniform on the open interval (0, 1). */
  uniform(): number {
    return (unsafeUniformIntDistribution(0, RESOLUTION - 1, this.generator) + 0.5) / RESOLUTION;
  }

  /** Zero mean and unit variance, by the Box-Muller transform. */
  normal(): number {
    return Math.sqrt(-2 * Math.log(this.uniform())) * Math.cos(2 * Math.PI * this.uniform());
  }
}
