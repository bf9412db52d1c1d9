// The envelope of the binary protocol, as docs/serial-protocol.md lays it out.
import { crc32 } from "node:zlib";
import { Drop } from "../link.js";
import { stuff, stuffedLength, unstuff } from "./cobs.js";

export const VERSION = 1;
export const Kind = { measurement: 1, command: 2, identity: 3 } as const;
export const Flag = { single: 1, disturbances: 2, applied: 4, manual: 8 } as const;

const HEADER_BYTES = 16;
const CHECKSUM_BYTES = 4;

export interface Frame {
  version: number;
  kind: number;
  flags: number;
  /** In a measurement, the most plan steps wanted; in a command, the status. */
  detail: number;
  fingerprint: number;
  session: number;
  seq: number;
  body: Buffer;
}

function valueBytes(flags: number): number {
  return flags & Flag.single ? 4 : 8;
}

/** Bytes on the wire for a frame of that many values. */
export function wireLength(values: number, flags: number): number {
  return stuffedLength(HEADER_BYTES + valueBytes(flags) * values + CHECKSUM_BYTES);
}

export function encodeFrame(frame: Frame): Buffer {
  const end = HEADER_BYTES + frame.body.length;
  const bytes = Buffer.allocUnsafe(end + CHECKSUM_BYTES);
  bytes[0] = frame.version;
  bytes[1] = frame.kind;
  bytes[2] = frame.flags;
  bytes[3] = frame.detail;
  bytes.writeUInt32LE(frame.fingerprint, 4);
  bytes.writeUInt32LE(frame.session, 8);
  bytes.writeUInt32LE(frame.seq >>> 0, 12);
  frame.body.copy(bytes, HEADER_BYTES);
  bytes.writeUInt32LE(crc32(bytes.subarray(0, end)), end);
  return stuff(bytes);
}

export function decodeFrame(piece: Uint8Array): Frame | Drop {
  const bytes = unstuff(piece);
  const end = (bytes?.length ?? 0) - CHECKSUM_BYTES;
  if (!bytes || end < HEADER_BYTES || crc32(bytes.subarray(0, end)) !== bytes.readUInt32LE(end)) {
    return new Drop("corrupt", "bytes that fail the frame's checksum; if all do, check the baud rate and the format");
  }
  return {
    version: bytes[0],
    kind: bytes[1],
    flags: bytes[2],
    detail: bytes[3],
    fingerprint: bytes.readUInt32LE(4),
    session: bytes.readUInt32LE(8),
    seq: bytes.readUInt32LE(12),
    body: bytes.subarray(HEADER_BYTES, end),
  };
}

export function packValues(values: number[], flags: number): Buffer {
  const width = valueBytes(flags);
  const body = Buffer.allocUnsafe(values.length * width);
  values.forEach((value, i) => (width === 4 ? body.writeFloatLE(value, 4 * i) : body.writeDoubleLE(value, 8 * i)));
  return body;
}

/** `undefined` if the body is not a whole number of values. */
export function unpackValues({ body, flags }: Frame): number[] | undefined {
  const width = valueBytes(flags);
  if (body.length % width !== 0) return undefined;
  const values: number[] = [];
  for (let at = 0; at < body.length; at += width)
    values.push(width === 4 ? body.readFloatLE(at) : body.readDoubleLE(at));
  return values;
}
