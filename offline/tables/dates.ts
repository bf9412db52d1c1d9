// Clock times and dates as seconds. No time zone is assumed, so a file reads the same on every machine.

const DAY = 86_400;
const MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
const CLOCK =
  /(?:^|[T\s,_]+)(\d+):(\d\d)(?::(\d\d))?(?:[.,:](\d+))?\s*(?:([ap])\.?m\.?)?\s*(?:Z|UTC|GMT)?(?:([+-]\d\d):?(\d\d)?)?$/i;

export interface Stamp {
  /** Days since 1970, if the day is written before the month, and if after. NaN where that makes no date. */
  days?: [number, number];
  /** Seconds since midnight. */
  clock?: number;
  /** The clock has two parts, such as 12:30. */
  isShort?: boolean;
}

function dayNumber(year: number, month: number, day: number): number {
  const date = new Date(Date.UTC(year < 100 ? year + 2000 : year, month - 1, day));
  return date.getUTCMonth() === month - 1 && date.getUTCDate() === day ? date.getTime() / (1000 * DAY) : NaN;
}

function parseDate(text: string): [number, number] {
  const parts = text.split(/[-/.,\s]+/).filter((part) => part !== "");
  if (parts.length !== 3) return [NaN, NaN];
  const named = parts.findIndex((part) => MONTHS.includes(part.slice(0, 3).toLowerCase()));
  const [a, b, c] = parts.map((part, i) => (i === named ? MONTHS.indexOf(part.slice(0, 3).toLowerCase()) + 1 : +part));
  if (parts[0].length === 4 && named !== 0) return [dayNumber(a, b, c), dayNumber(a, b, c)];
  const [dayFirst, monthFirst] = [dayNumber(c, b, a), dayNumber(c, a, b)];
  return [named === 0 ? monthFirst : dayFirst, named === 1 ? dayFirst : monthFirst];
}

/** Undefined if the text is neither a date nor a clock time. */
export function parseStamp(text: string): Stamp | undefined {
  const match = CLOCK.exec(text);
  const date = text.slice(0, match?.index);
  const days = date ? parseDate(date) : undefined;
  if (days?.every(Number.isNaN)) return undefined;
  if (!match) return { days };
  const [, first, second, third, fraction = "0", half, zoneHours = "0", zoneMinutes = "0"] = match;
  const part = Number(`0.${fraction}`);
  // Only minutes and seconds are written 12:30.5.
  if (third === undefined && match[4] !== undefined) return { days, clock: 60 * +first + +second + part };
  const hours = half ? (+first % 12) + (half.toLowerCase() === "p" ? 12 : 0) : +first;
  const zone = 3600 * +zoneHours + (zoneHours.startsWith("-") ? -60 : 60) * +zoneMinutes;
  const clock = 3600 * hours + 60 * +second + Number(third ?? 0) + part - zone;
  return { days, clock, isShort: third === undefined && !half };
}

/** Seconds since the first stamp; NaN where there is none. Null if no one order of day and month suits them all. */
export function secondsOfStamps(stamps: (Stamp | undefined)[]): Float64Array | null {
  const readings = [0, 1].map((order) => {
    let [firstDay, firstClock, lastClock, day] = [NaN, NaN, NaN, 0];
    let [earliest, latest] = [0, 0];
    const seconds = Float64Array.from(stamps, (stamp) => {
      if (!stamp) return NaN;
      const { days, clock = 0 } = stamp;
      if (Number.isNaN(firstClock)) [firstDay, firstClock] = [days?.[order] ?? 0, clock];
      // A clock with no date passes midnight.
      day = days ? days[order] - firstDay : day + (clock < lastClock - DAY / 2 && lastClock < DAY ? 1 : 0);
      lastClock = clock;
      [earliest, latest] = [Math.min(earliest, day), Math.max(latest, day)];
      return day * DAY + (clock - firstClock);
    });
    return { seconds, span: latest - earliest };
  });
  // Read in the wrong order, a log that passes midnight leaps by a month.
  return readings.filter(({ span }) => !Number.isNaN(span)).sort((a, b) => a.span - b.span)[0]?.seconds ?? null;
}
