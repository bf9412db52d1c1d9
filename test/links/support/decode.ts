import { Drop } from "../../../src/links/link.js";
import { Splitter } from "../../../src/links/serial/splitter.js";

/** What a serial link makes of these reads. */
export function decodeAll(codec, chunks: (Uint8Array | string)[]) {
  const splitter = new Splitter(codec.delimiters, codec.capacity);
  const results = [];
  for (const chunk of chunks) {
    splitter.push(
      Buffer.from(chunk),
      (piece) => results.push(codec.decode(piece)),
      () => results.push(codec.overflow),
    );
  }
  const drops = results.filter((result) => result instanceof Drop).map(({ kind }) => kind);
  return { drops, messages: results.filter((result) => !(result instanceof Drop)) };
}
