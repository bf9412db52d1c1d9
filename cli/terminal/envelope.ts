const CAPACITY = 1024;

/** The samples from `step` up to the next bucket's. */
export interface Bucket {
  step: number;
  low: number;
  high: number;
  last: number;
}

/** A signal of any length in bounded memory. Neighbouring samples are merged, and no peak is lost. NaN is a gap. */
export class Envelope {
  buckets: Bucket[] = [];
  low = Infinity;
  high = -Infinity;
  last = NaN;
  length = 0;
  private samplesPerBucket = 1;

  add(value: number): void {
    if (this.length % this.samplesPerBucket === 0) {
      if (this.buckets.length === CAPACITY) this.halve();
      this.buckets.push({ step: this.length, low: Infinity, high: -Infinity, last: value });
    }
    const bucket = this.buckets[this.buckets.length - 1];
    if (value < bucket.low) bucket.low = value;
    if (value > bucket.high) bucket.high = value;
    this.low = Math.min(this.low, bucket.low);
    this.high = Math.max(this.high, bucket.high);
    this.last = bucket.last = value;
    this.length++;
  }

  private halve(): void {
    this.buckets = Array.from({ length: CAPACITY / 2 }, (_, i) => {
      const [a, b] = [this.buckets[2 * i], this.buckets[2 * i + 1]];
      return { step: a.step, low: Math.min(a.low, b.low), high: Math.max(a.high, b.high), last: b.last };
    });
    this.samplesPerBucket *= 2;
  }
}
