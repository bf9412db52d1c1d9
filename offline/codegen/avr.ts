// The two AVR Arduinos that most people start with.

/** In bytes, less the bootloader and what the Arduino core takes with Serial in use. */
export const AVR_BOARDS = [
  { name: "an Uno", ram: 2048 - 220, flash: 32_256 - 1800 },
  { name: "a Mega", ram: 8192 - 220, flash: 253_952 - 2100 },
];

/** Which boards lack this much RAM, in words. */
export function ramShortfall(bytes: number): string | undefined {
  const short = AVR_BOARDS.filter(({ ram }) => bytes > ram).map(({ name }) => name);
  return short.length > 0 ? `${bytes} bytes of RAM will not fit ${short.join(" or ")}` : undefined;
}
