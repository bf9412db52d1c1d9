/** A file's name as it would be typed in a command. */
export function shellWord(text: string): string {
  return /^[\w./:\\-]+$/.test(text) ? text : `"${text.replace(/["$`]/g, "\\$&")}"`;
}
