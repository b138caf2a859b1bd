import type { Lexical } from './datatype.ts';

/** A date, a time or a duration: its text as a string, and its milliseconds as a number. */
class TimeValue {
  readonly #text: string;
  readonly #milliseconds: number;

  constructor(text: string, milliseconds: number) {
    this.#text = text;
    this.#milliseconds = milliseconds;
  }

  toString(): string {
    return this.#text;
  }

  valueOf(): number {
    return this.#milliseconds;
  }
}

const SECOND = 1000;
const MINUTE = 60 * SECOND;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;
/** The Gregorian calendar repeats after 400 years. */
const CYCLE = { years: 400, length: 146_097 * DAY };
const MEAN_YEAR = CYCLE.length / CYCLE.years;
/** For types without a year. It is a leap year, so that --02-29 exists. */
const SOME_YEAR = 1972;
const MONTH_LENGTHS = [31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

// Each pattern has the same five groups, empty where it lacks that part.
const YEAR = '(-?(?:[1-9]\\d{3,}|0(?!000)\\d{3}))';
const MONTH = '(0[1-9]|1[0-2])';
const DAY_OF_MONTH = '(0[1-9]|[12]\\d|3[01])';
const TIME = '((?:[01]\\d|2[0-3]):[0-5]\\d:[0-5]\\d(?:\\.\\d+)?|24:00:00(?:\\.0+)?)';
const ZONE = '(Z|[+-](?:(?:0\\d|1[0-3]):[0-5]\\d|14:00))?';
const NONE = '()';

const isLeap = (year: number): boolean => year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);

function startOfDay(year: number, month: number, day: number): number | undefined {
  if (day > (month === 2 && !isLeap(year) ? 28 : (MONTH_LENGTHS[month - 1] as number))) return undefined;
  // `Date` knows only some years, so the day is found in the cycle that starts in 2000.
  const cycles = Math.floor((year - 2000) / CYCLE.years);
  return Date.UTC(year - cycles * CYCLE.years, month - 1, day) + cycles * CYCLE.length;
}

/** Of `hh:mm` or `hh:mm:ss.s`. */
function clockTime(text: string): number {
  return Number(text.slice(0, 2)) * HOUR + Number(text.slice(3, 5)) * MINUTE + Number(text.slice(6)) * SECOND;
}

function moment(hint: string, parts: string): Lexical {
  const pattern = parts + ZONE;
  let fields: RegExp | undefined;
  return {
    hint,
    pattern,
    value(text) {
      fields ??= new RegExp(`^${pattern}$`);
      const [, year, month, day, time, zone] = fields.exec(text) as RegExpExecArray;
      const start =
        year || month || day ? startOfDay(Number(year || SOME_YEAR), Number(month || 1), Number(day || 1)) : 0;
      if (start === undefined) return undefined;
      const clock = time ? clockTime(time) : 0;
      const offset = zone ? clockTime(zone.slice(1)) * (zone[0] === '-' ? -1 : 1) : 0;
      return new TimeValue(text, start + (day ? clock : clock % DAY) - offset);
    },
  };
}

const SECONDS = '(?:\\d+(?:\\.\\d+)?)S';
const DURATION_TIME = `T(?=\\d+[HM]|${SECONDS})(?:\\d+H)?(?:\\d+M)?(?:${SECONDS})?`;
const DATE_UNITS: Readonly<Record<string, number>> = { Y: MEAN_YEAR, M: MEAN_YEAR / 12, D: DAY };
const TIME_UNITS: Readonly<Record<string, number>> = { H: HOUR, M: MINUTE, S: SECOND };

function sumUnits(text: string, units: Readonly<Record<string, number>>): number {
  const amounts = [...text.matchAll(/([\d.]+)([A-Z])/g)];
  return amounts.reduce((sum, [, amount, unit]) => sum + Number(amount) * (units[unit as string] as number), 0);
}

function toDuration(text: string): TimeValue {
  const [date = '', time = ''] = text.split('T');
  return new TimeValue(text, (sumUnits(date, DATE_UNITS) + sumUnits(time, TIME_UNITS)) * (text[0] === '-' ? -1 : 1));
}

/** XML Schema part 2 §3.2.6 to §3.2.14. A value without a time zone is taken as UTC. */
export const CALENDAR_TYPES: Readonly<Record<string, Lexical>> = {
  dateTime: moment('a date and time such as 2024-12-31T23:59:00', `${YEAR}-${MONTH}-${DAY_OF_MONTH}T${TIME}`),
  date: moment('a day of the calendar such as 2024-12-31', `${YEAR}-${MONTH}-${DAY_OF_MONTH}${NONE}`),
  time: moment('a time such as 23:59:00', `${NONE}${NONE}${NONE}${TIME}`),
  gYearMonth: moment('a year and month such as 2024-12', `${YEAR}-${MONTH}${NONE}${NONE}`),
  gYear: moment('a year such as 2024', `${YEAR}${NONE}${NONE}${NONE}`),
  gMonthDay: moment('a month and day such as --12-31', `${NONE}--${MONTH}-${DAY_OF_MONTH}${NONE}`),
  gMonth: moment('a month such as --12', `${NONE}--${MONTH}${NONE}${NONE}`),
  gDay: moment('a day of the month such as ---31', `${NONE}${NONE}---${DAY_OF_MONTH}${NONE}`),
  duration: {
    hint: 'a duration such as P1Y2M3DT4H5M6S',
    pattern: `-?P(?=\\d+[YMD]|${DURATION_TIME})(?:\\d+Y)?(?:\\d+M)?(?:\\d+D)?(?:${DURATION_TIME})?`,
    value: toDuration,
  },
};
