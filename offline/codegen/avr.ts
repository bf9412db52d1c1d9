// The two AVR Arduinos that most people start with.

/** In bytes, less the bootloader and what the Arduino core takes with Serial in use. */
const BOARDS = [
  { name: "an Uno", ram: 2048 - 220, flash: 32_256 - 1800 },
  { name: "a Mega", ram: 8192 - 220, flash: 253_952 - 2100 },
];

/** avr-gcc refuses any array or struct that is larger. */
const LARGEST_OBJECT = 32_767;
/** Tables are read through 16-bit addresses, which the vectors and the sketch's own strings share. */
const MOST_TABLES = 60_000;

/** In bytes. */
interface Needs {
  ram: number;
  flash?: number;
  tables?: number;
  selfTest?: number;
  largestObject?: number;
}

function tooSmall({ ram, flash = 0, tables = 0, selfTest = 0, largestObject = 0 }: Needs): typeof BOARDS {
  if (largestObject > LARGEST_OBJECT || tables + selfTest > MOST_TABLES) return BOARDS;
  return BOARDS.filter((board) => ram > board.ram || flash + selfTest > board.flash);
}

/** The boards that it will not fit, in words, which are empty if it fits all. */
export function avrsTooSmall(needs: Needs): string {
  return tooSmall(needs)
    .map(({ name }) => name)
    .join(" or ");
}

export function fitsSomeAvr(needs: Needs): boolean {
  return tooSmall(needs).length < BOARDS.length;
}
