const CAPACITY = 1024;

/** The samples from `step` up to the next bucket's. */
export interface Bucket {
  step: number;
  low: number;
  high: number;
  last: number;
}

/** A signal of any length in bounded memory. Neighbouring samples are merged, and no peak is lost. */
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
      this.buckets.push({ step: this.length, low: value, high: value, last: value });
    }
    const bucket = this.buckets[this.buckets.length - 1];
    bucket.low = Math.min(bucket.low, value);
    bucket.high = Math.max(bucket.high, value);
    this.low = Math.min(this.low, value);
    this.high = Math.max(this.high, value);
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
