/** Cuts a byte stream at its delimiters, in fixed memory. serialport's own parsers buffer without a cap. */
export class Splitter {
  private readonly buffer: Buffer;
  private length = 0;
  private overflowed = false;

  constructor(
    private readonly delimiters: readonly number[],
    capacity: number,
  ) {
    this.buffer = Buffer.alloc(capacity);
  }

  /** Empty pieces are skipped. One that outgrows the capacity is reported at once, and skipped to its end. */
  push(chunk: Uint8Array, onPiece: (piece: Buffer) => void, onOverflow: () => void): void {
    for (const byte of chunk) {
      if (this.delimiters.includes(byte)) {
        const piece = this.length > 0 && !this.overflowed && Buffer.from(this.buffer.subarray(0, this.length));
        this.reset();
        if (piece) onPiece(piece);
      } else if (this.length < this.buffer.length) {
        this.buffer[this.length++] = byte;
      } else if (!this.overflowed) {
        this.overflowed = true;
        onOverflow();
      }
    }
  }

  reset(): void {
    this.length = 0;
    this.overflowed = false;
  }
}
