import { clockOf, dateOfDay, dayNumber, type Moment } from './moment.ts';

export const MONTH_NAMES: readonly string[] =
  'January February March April May June July August September October November December'.split(' ');
export const DAY_NAMES: readonly string[] = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');

// Each gives `undefined` for a moment that lacks the fields that it needs.

/** Days since 1970-01-01. */
function daysOf(moment: Moment): number | undefined {
  return moment.year === undefined || moment.day === undefined ? undefined : dayNumber(moment);
}

/** From 0 for Monday. */
function weekdayOf(days: number): number {
  return (((days + 3) % 7) + 7) % 7;
}

function ofDate(compute: (days: number, moment: Moment) => number): (moment: Moment) => number | undefined {
  return (moment) => {
    const days = daysOf(moment);
    return days === undefined ? undefined : compute(days, moment);
  };
}

type Field = (moment: Moment) => number | undefined;

/** From 1 for Sunday. */
export const dayInWeek: Field = ofDate((days) => ((weekdayOf(days) + 1) % 7) + 1);

export const dayInYear: Field = ofDate((days, { year }) => days - dayNumber({ year }) + 1);

export const dayOfWeekInMonth: Field = ofDate((_, { day = 1 }) => Math.ceil(day / 7));

/** ISO 8601: a week belongs to the year of its Thursday. */
export const weekInYear: Field = ofDate((days) => {
  const thursday = days - weekdayOf(days) + 3;
  return Math.floor((thursday - dayNumber({ year: dateOfDay(thursday).year })) / 7) + 1;
});

/** The first of the month is in week 1, and weeks start on Monday. */
export const weekInMonth: Field = ofDate((days, { day = 1 }) => Math.ceil((day + weekdayOf(days - day + 1)) / 7));

export function clockField(index: 0 | 1 | 2): Field {
  return ({ time }) => (time === undefined ? undefined : clockOf(time)[index]);
}

export function monthName({ month }: Moment): string | undefined {
  return MONTH_NAMES[(month ?? 0) - 1];
}

export function dayName(moment: Moment): string | undefined {
  return DAY_NAMES[(dayInWeek(moment) ?? 0) - 1];
}
