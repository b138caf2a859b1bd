import {
  clockField,
  DAY_NAMES,
  dayInWeek,
  dayInYear,
  dayName,
  dayOfWeekInMonth,
  MONTH_NAMES,
  monthName,
  weekInMonth,
  weekInYear,
} from './calendar.ts';
import { formatZone, type Moment, pad, parseZone, validate } from './moment.ts';

// EXSLT takes its pictures from Java's SimpleDateFormat: runs of one letter are fields, and text may be in quotes.
const TOKEN = /([A-Za-z])\1*|''|'((?:[^']|'')*)'?|[^A-Za-z']+/g;

type Token = { readonly letter: string; readonly width: number } | string;

function tokensOf(picture: string): Token[] {
  return Array.from(picture.matchAll(TOKEN), ([text, letter, quoted]) =>
    letter ? { letter, width: text.length } : (quoted ?? text).replaceAll("''", "'"),
  );
}

function numberOf(letter: string, moment: Moment): number | undefined {
  // A date without a time starts at midnight.
  const clock = moment.year === undefined ? moment : { time: moment.time ?? 0 };
  const [hour, minute, second] = ([0, 1, 2] as const).map((index) => clockField(index)(clock));
  const weekday = dayInWeek(moment);
  const numbers: Record<string, number | undefined> = {
    y: moment.year && Math.abs(moment.year),
    M: moment.month,
    d: moment.day,
    D: dayInYear(moment),
    F: dayOfWeekInMonth(moment),
    w: weekInYear(moment),
    W: weekInMonth(moment),
    u: weekday && (weekday - 1 || 7),
    H: hour,
    k: hour === 0 ? 24 : hour,
    K: hour && hour % 12,
    h: hour === undefined ? undefined : hour % 12 || 12,
    m: minute,
    s: second && Math.floor(second),
    S: second && Math.floor(second * 1000 + 1e-4) % 1000,
  };
  return numbers[letter];
}

function formatField(letter: string, width: number, moment: Moment): string | undefined {
  const { year, zone } = moment;
  if (letter === 'E') return dayName(moment)?.slice(0, width < 4 ? 3 : undefined);
  if (letter === 'M' && width >= 3) return monthName(moment)?.slice(0, width === 3 ? 3 : undefined);
  if (letter === 'G') return year === undefined ? undefined : year > 0 ? 'AD' : 'BC';
  if (letter === 'z') return zone === undefined ? undefined : `UTC${zone ? formatZone(zone) : ''}`;
  if (letter === 'Z') return zone === 0 ? '+0000' : formatZone(zone).replace(':', '');
  if (letter === 'X') return formatZone(zone);
  const number = numberOf(letter === 'a' ? 'H' : letter, moment);
  if (number === undefined) return undefined;
  if (letter === 'a') return number < 12 ? 'AM' : 'PM';
  return pad(letter === 'y' && width === 2 ? number % 100 : number, width);
}

/** A field that the moment lacks is left empty. */
export function formatWithPicture(moment: Moment, picture: string): string {
  return tokensOf(picture)
    .map((token) => (typeof token === 'string' ? token : (formatField(token.letter, token.width, moment) ?? '')))
    .join('');
}

function patternOf(token: Token, next: Token | undefined): string {
  if (typeof token === 'string') return token.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  const { letter, width } = token;
  const names = letter === 'E' ? DAY_NAMES : letter === 'M' && width >= 3 ? MONTH_NAMES : undefined;
  if (names) return `(${names.map((name) => `${name.slice(0, 3)}(?:${name.slice(3)})?`).join('|')})`;
  if (letter === 'a') return '(AM|PM)';
  if (letter === 'G') return '(AD|BC)';
  if ('zZX'.includes(letter)) return '((?:UTC|GMT)?[+-]\\d\\d:?\\d\\d|UTC|GMT|Z)';
  // Only its width tells where a number ends when another follows at once.
  return typeof next === 'object' ? `(\\d{${width},${Math.max(width, 2)}})` : '(\\d{1,5})';
}

export function parseWithPicture(text: string, picture: string): Moment | undefined {
  const tokens = tokensOf(picture);
  const match = new RegExp(`^${tokens.map((token, index) => patternOf(token, tokens[index + 1])).join('')}$`, 'i').exec(
    text.trim(),
  );
  if (!match) return undefined;
  const fields = new Map(
    tokens
      .filter((token) => typeof token !== 'string')
      .map(({ letter }, index) => [letter, match[index + 1] as string]),
  );
  const [y, d, H, k, K, h, m = 0, s = 0, S = 0] = [...'ydHkKhmsS'].map((letter) =>
    fields.has(letter) ? Number(fields.get(letter)) : undefined,
  );

  // As in POSIX, a year of two digits is from 1969 to 2068.
  const year = y !== undefined && fields.get('y')?.length === 2 ? y + (y < 69 ? 2000 : 1900) : y;
  const monthText = fields.get('M')?.toLowerCase();
  const month =
    monthText && (MONTH_NAMES.findIndex((name) => name.toLowerCase().startsWith(monthText)) + 1 || Number(monthText));
  const halfDayHour = K ?? (h && h % 12);
  const hour =
    H ??
    (k && k % 24) ??
    (halfDayHour === undefined ? undefined : halfDayHour + (/p/i.test(fields.get('a') ?? '') ? 12 : 0));
  if (m > 59 || s > 59) return undefined;
  return validate({
    year: year && /b/i.test(fields.get('G') ?? '') ? -year : year,
    month: month === '' ? undefined : month,
    day: d,
    time: hour === undefined ? undefined : hour * 3600 + m * 60 + s + S / 1000,
    zone: parseZone(fields.get('z') ?? fields.get('Z') ?? fields.get('X')),
  });
}
