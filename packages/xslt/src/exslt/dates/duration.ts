import { asString } from '@active-tags/xpath';
import {
  clockOf,
  countedYear,
  DAY,
  dateOfDay,
  dayNumber,
  daysInMonth,
  type Moment,
  secondsOf,
  writtenYear,
} from './moment.ts';

/** A month has no fixed length, so months are counted apart. */
export interface Duration {
  readonly months: number;
  readonly seconds: number;
}

const DURATION =
  /^(-)?P(?=.)(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?(?:T(?=.)(?:(\d+)H)?(?:(\d+)M)?(?:(\d+\.?\d*|\.\d+)S)?)?$/;

export function parseDuration(text: string): Duration | undefined {
  const match = DURATION.exec(text.trim());
  if (!match) return undefined;
  const part = (index: number): number => (match[1] ? -1 : 1) * Number(match[index] ?? 0);
  return { months: part(2) * 12 + part(3), seconds: part(4) * DAY + part(5) * 3600 + part(6) * 60 + part(7) };
}

/** The empty string when it has no written form, as when its months and its seconds differ in sign. */
export function formatDuration(duration: Duration | undefined): string {
  if (!duration || duration.months * duration.seconds < 0 || !Number.isFinite(duration.months + duration.seconds))
    return '';
  const months = Math.abs(duration.months);
  const seconds = Math.abs(duration.seconds);
  const write = (parts: readonly number[], units: string): string =>
    parts.map((part, index) => (part ? asString(part) + units[index] : '')).join('');
  const date = write([Math.floor(months / 12), months % 12, Math.floor(seconds / DAY)], 'YMD');
  const time = write(clockOf(seconds % DAY), 'HMS');
  if (!date && !time) return 'P0D';
  return `${duration.months + duration.seconds < 0 ? '-' : ''}P${date}${time && `T${time}`}`;
}

export function sumOf(durations: readonly (Duration | undefined)[]): Duration | undefined {
  if (durations.length === 0) return undefined;
  return durations.reduce((a, b) => a && b && { months: a.months + b.months, seconds: a.seconds + b.seconds });
}

function monthsOf({ year = 1970, month = 1 }: Moment): number {
  return countedYear(year) * 12 + month - 1;
}

/** XML Schema, appendix E. The result has the fields of `start`, and those that the duration makes necessary. */
export function add(start: Moment, duration: Duration): Moment | undefined {
  const months = monthsOf(start) + duration.months;
  const year = writtenYear(Math.floor(months / 12));
  const month = months - Math.floor(months / 12) * 12 + 1;
  const seconds = (start.time ?? 0) + duration.seconds;
  const days = Math.floor(seconds / DAY);
  const date = dateOfDay(dayNumber({ year, month, day: Math.min(start.day ?? 1, daysInMonth(year, month)) }) + days);
  if (Number.isNaN(date.year)) return undefined;
  const time = seconds - days * DAY;
  const hasTime = start.time !== undefined || time !== 0;
  const hasDay = hasTime || start.day !== undefined || date.day !== 1;
  const hasMonth = hasDay || start.month !== undefined || date.month !== 1;
  return {
    year: date.year,
    month: hasMonth ? date.month : undefined,
    day: hasDay ? date.day : undefined,
    time: hasTime ? time : undefined,
    zone: start.zone,
  };
}

/** Both are first cut to the fields that they share. */
export function difference(start: Moment, end: Moment): Duration {
  const shares = (field: keyof Moment): boolean => start[field] !== undefined && end[field] !== undefined;
  if (shares('time')) return { months: 0, seconds: secondsOf(end) - secondsOf(start) };
  if (shares('day')) return { months: 0, seconds: (dayNumber(end) - dayNumber(start)) * DAY };
  const count = shares('month') ? monthsOf : ({ year }: Moment) => monthsOf({ year });
  return { months: count(end) - count(start), seconds: 0 };
}
