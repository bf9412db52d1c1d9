/** `value` to `digits` significant digits of `scale`, which is its own size unless that is given. */
export function rounded(value: number, digits: number, scale = value): number {
  if (value === 0 || scale === 0) return value + 0;
  const kept = digits + Math.floor(Math.log10(Math.abs(value))) - Math.floor(Math.log10(Math.abs(scale)));
  return kept < 1 ? 0 : Number(value.toPrecision(Math.min(kept, 15)));
}

/** "a, b and c". */
export function listed(names: string[]): string {
  return names.length > 1 ? `${names.slice(0, -1).join(", ")} and ${names.at(-1)}` : names.join("");
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

export function percent(value: number): string {
  return `${value.toFixed(1)}%`;
}
