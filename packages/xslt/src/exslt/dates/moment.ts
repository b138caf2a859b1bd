/** A value of one of XML Schema's date and time types, which differ in the fields that they have. */
export interface Moment {
  /** As written: there is no year 0, and -1 is 1 BC. */
  readonly year?: number | undefined;
  readonly month?: number | undefined;
  readonly day?: number | undefined;
  /** Seconds since midnight. */
  readonly time?: number | undefined;
  /** Minutes east of UTC. */
  readonly zone?: number | undefined;
}

export const DAY = 86_400;

const YEAR = '(?<year>-?(?:[1-9]\\d{4}|\\d{4}))';
const TIME = '(?<hour>\\d\\d):(?<minute>[0-5]\\d):(?<second>[0-5]\\d(?:\\.\\d+)?)';
const ZONE = '(?<zone>Z|[+-](?:[01]\\d|2[0-3]):[0-5]\\d)?';

const FORMS = [
  `${YEAR}-(?<month>\\d\\d)-(?<day>\\d\\d)(?:T${TIME})?`,
  `${YEAR}(?:-(?<month>\\d\\d))?`,
  TIME,
  '--(?<month>\\d\\d)(?:-(?<day>\\d\\d)|--)?',
  '---(?<day>\\d\\d)',
].map((form) => new RegExp(`^${form}${ZONE}$`));

export function parseMoment(text: string): Moment | undefined {
  for (const form of FORMS) {
    const groups = form.exec(text.trim())?.groups;
    if (!groups) continue;
    const [year, month, day, hour, minute = 0, second = 0] = ['year', 'month', 'day', 'hour', 'minute', 'second'].map(
      (name) => (groups[name] === undefined ? undefined : Number(groups[name])),
    );
    const time = hour === undefined ? undefined : hour * 3600 + minute * 60 + second;
    return validate({ year, month, day, time, zone: parseZone(groups.zone) });
  }
  return undefined;
}

export function parseZone(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  const [, sign, hours = 0, minutes = 0] = /([+-])(\d\d):?(\d\d)/.exec(text) ?? [];
  return (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes));
}

export function validate(moment: Moment): Moment | undefined {
  const { year = 2000, month = 1, day = 1, time = 0 } = moment;
  return year !== 0 && month >= 1 && month <= 12 && day >= 1 && day <= daysInMonth(year, month) && time < DAY
    ? moment
    : undefined;
}

/** Counts years as astronomers do, with a year 0. */
export function countedYear(year: number): number {
  return year < 0 ? year + 1 : year;
}

export function writtenYear(counted: number): number {
  return counted <= 0 ? counted - 1 : counted;
}

/** Days since 1970-01-01. A month past 12 runs into the next year. */
export function dayNumber({ year = 1970, month = 1, day = 1 }: Moment): number {
  return new Date(0).setUTCFullYear(countedYear(year), month - 1, day) / (DAY * 1000);
}

export function dateOfDay(days: number): { year: number; month: number; day: number } {
  const date = new Date(days * DAY * 1000);
  return { year: writtenYear(date.getUTCFullYear()), month: date.getUTCMonth() + 1, day: date.getUTCDate() };
}

export function daysInMonth(year: number, month: number): number {
  return dayNumber({ year, month: month + 1 }) - dayNumber({ year, month });
}

/** Seconds since 1970-01-01T00:00:00Z. A moment without a zone is in UTC. */
export function secondsOf(moment: Moment): number {
  return dayNumber(moment) * DAY + (moment.time ?? 0) - (moment.zone ?? 0) * 60;
}

export function localMoment(date: Date): Moment {
  const time = date.getHours() * 3600 + date.getMinutes() * 60 + date.getSeconds();
  return {
    year: date.getFullYear(),
    month: date.getMonth() + 1,
    day: date.getDate(),
    time,
    zone: -date.getTimezoneOffset(),
  };
}

/** Hours, minutes and seconds. The seconds are rounded to shed the error of binary fractions. */
export function clockOf(time: number): [hours: number, minutes: number, seconds: number] {
  return [Math.floor(time / 3600), Math.floor(time / 60) % 60, Number((time % 60).toFixed(6))];
}

export function pad(number: number, width = 2): string {
  return `${number < 0 ? '-' : ''}${String(Math.abs(number)).replace(/^\d+/, (digits) => digits.padStart(width, '0'))}`;
}

export function formatZone(zone: number | undefined): string {
  if (!zone) return zone === 0 ? 'Z' : '';
  return `${zone < 0 ? '-' : '+'}${pad(Math.floor(Math.abs(zone) / 60))}:${pad(Math.abs(zone) % 60)}`;
}

export function formatMoment({ year, month, day, time, zone }: Moment): string {
  const clock =
    time === undefined
      ? ''
      : clockOf(time)
          .map((part) => pad(part))
          .join(':');
  if (year === undefined && month === undefined && day === undefined) return clock + formatZone(zone);
  let date = year === undefined ? '-' : pad(year, 4);
  if (month !== undefined || day !== undefined) date += `-${month === undefined ? '' : pad(month)}`;
  if (day !== undefined) date += `-${pad(day)}`;
  return date + (clock && `T${clock}`) + formatZone(zone);
}
