/**
 * A 64-bit hash of JSON data, to notice a damaged file. It reads values and not text, so a tool that re-indents the
 * file or sorts its keys does no harm.
 */
export function checksumOf(data: unknown): string {
  const number = new DataView(new ArrayBuffer(8));
  let low = 0x811c9dc5;
  let high = 0x2545f491;
  const mix = (word: number): void => {
    low = Math.imul(low ^ word, 0x01000193);
    low ^= low >>> 15;
    high = Math.imul(high ^ low, 0x85ebca6b);
    high ^= high >>> 13;
  };
  const visit = (value: unknown): void => {
    if (typeof value === "number") {
      // JSON writes −0 as 0.
      number.setFloat64(0, value + 0);
      mix(number.getInt32(0));
      mix(number.getInt32(4));
    } else if (Array.isArray(value)) {
      mix(value.length);
      value.forEach(visit);
    } else if (typeof value === "object" && value !== null) {
      const entries = Object.entries(value).filter(([, part]) => part !== undefined);
      visit(entries.sort(([a], [b]) => (a < b ? -1 : 1)));
    } else {
      const text = String(value);
      mix(text.length);
      for (let i = 0; i < text.length; i++) mix(text.charCodeAt(i));
    }
  };
  visit(data);
  return [high, low].map((word) => (word >>> 0).toString(16).padStart(8, "0")).join("");
}
