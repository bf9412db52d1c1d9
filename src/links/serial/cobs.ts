// Consistent Overhead Byte Stuffing (Cheshire and Baker, 1999): removes every zero, so that a zero can end a frame.

const FULL_BLOCK = 0xff;

/** The most bytes that `length` bytes take on the wire, with a zero on each side. */
export function stuffedLength(length: number): number {
  return length + Math.floor(length / (FULL_BLOCK - 1)) + 3;
}

/** The leading zero ends whatever noise came before, so that it cannot spoil this frame. */
export function stuff(bytes: Uint8Array): Buffer {
  const wire = Buffer.allocUnsafe(stuffedLength(bytes.length));
  wire[0] = 0;
  let code = 1;
  let end = 2;
  for (const byte of bytes) {
    if (byte !== 0) wire[end++] = byte;
    if (byte === 0 || end - code === FULL_BLOCK) {
      wire[code] = end - code;
      code = end++;
    }
  }
  wire[code] = end - code;
  wire[end++] = 0;
  return wire.subarray(0, end);
}

/** Takes the bytes between two zeros. `undefined` if they are not an encoding of anything. */
export function unstuff(wire: Uint8Array): Buffer | undefined {
  const bytes = Buffer.allocUnsafe(wire.length);
  let length = 0;
  for (let at = 0; at < wire.length;) {
    const code = wire[at];
    const end = at + code;
    if (code === 0 || end > wire.length) return undefined;
    while (++at < end) bytes[length++] = wire[at];
    if (code !== FULL_BLOCK && end < wire.length) bytes[length++] = 0;
  }
  return bytes.subarray(0, length);
}
