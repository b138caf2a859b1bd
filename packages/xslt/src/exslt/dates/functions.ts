import type { Context, Value } from '@active-tags/xpath';
import { type Argument, type Definition, define, type Library } from '../../functions/define.ts';
import type { Frame } from '../../runtime/frame.ts';
import type { Transformation } from '../../runtime/transformation.ts';
import {
  clockField,
  dayInWeek,
  dayInYear,
  dayName,
  dayOfWeekInMonth,
  monthName,
  weekInMonth,
  weekInYear,
} from './calendar.ts';
import { add, difference, formatDuration, parseDuration, sumOf } from './duration.ts';
import { daysInMonth, formatMoment, localMoment, type Moment, parseMoment, secondsOf } from './moment.ts';
import { formatWithPicture, parseWithPicture } from './picture.ts';

/** The time stands still during a run. */
const readClock = ({ options }: Transformation): Moment => localMoment(options.now ?? new Date());

function momentOf(argument: Argument | undefined, context: Context<Frame>): Moment | undefined {
  return argument ? parseMoment(argument.string(context)) : context.host.transformation.state(readClock);
}

/** Only a moment with a year has a place in time. */
function datedMomentOf(argument: Argument | undefined, context: Context<Frame>): Moment | undefined {
  const moment = momentOf(argument, context);
  return moment?.year === undefined ? undefined : moment;
}

/** A part of a given moment, or of the present. An invalid moment, or one without that part, gives '' or NaN. */
function part(returns: 'string' | 'number' | 'any', read: (moment: Moment) => Value | undefined): Definition {
  return define(0, 1, returns, ([text], context) => {
    const moment = momentOf(text, context);
    return (moment && read(moment)) ?? (returns === 'string' ? '' : Number.NaN);
  });
}

function seconds(text: Argument | undefined, context: Context<Frame>): number {
  const moment = datedMomentOf(text, context);
  if (moment) return secondsOf(moment);
  const duration = parseDuration(text?.string(context) ?? '');
  return duration?.months === 0 ? duration.seconds : Number.NaN;
}

export const DATE_FUNCTIONS: Library = {
  'date-time': define(0, 0, 'string', (_, context) => formatMoment(context.host.transformation.state(readClock))),
  date: part('string', (moment) =>
    moment.year && moment.day ? formatMoment({ ...moment, time: undefined }) : undefined,
  ),
  time: part('string', ({ time, zone }) => (time === undefined ? undefined : formatMoment({ time, zone }))),
  year: part('number', ({ year }) => year),
  'leap-year': part('any', ({ year }) => year && daysInMonth(year, 2) === 29),
  'month-in-year': part('number', ({ month }) => month),
  'month-name': part('string', monthName),
  'month-abbreviation': part('string', (moment) => monthName(moment)?.slice(0, 3)),
  'week-in-year': part('number', weekInYear),
  'week-in-month': part('number', weekInMonth),
  'day-in-year': part('number', dayInYear),
  'day-in-month': part('number', ({ day }) => day),
  'day-of-week-in-month': part('number', dayOfWeekInMonth),
  'day-in-week': part('number', dayInWeek),
  'day-name': part('string', dayName),
  'day-abbreviation': part('string', (moment) => dayName(moment)?.slice(0, 3)),
  'hour-in-day': part('number', clockField(0)),
  'minute-in-hour': part('number', clockField(1)),
  'second-in-minute': part('number', clockField(2)),

  'format-date': define(2, 2, 'string', ([text, picture], context) => {
    const moment = momentOf(text, context);
    return moment ? formatWithPicture(moment, picture.string(context)) : '';
  }),
  'parse-date': define(2, 2, 'string', ([text, picture], context) => {
    const moment = parseWithPicture(text.string(context), picture.string(context));
    // Some sets of fields, such as a year with a day, are no type of XML Schema.
    return moment && parseMoment(formatMoment(moment)) ? formatMoment(moment) : '';
  }),

  seconds: define(0, 1, 'number', ([text], context) => seconds(text, context)),
  duration: define(0, 1, 'string', ([count], context) =>
    formatDuration({ months: 0, seconds: count ? count.number(context) : seconds(undefined, context) }),
  ),
  add: define(2, 2, 'string', ([text, length], context) => {
    const start = datedMomentOf(text, context);
    const duration = parseDuration(length.string(context));
    const end = start && duration && add(start, duration);
    return end ? formatMoment(end) : '';
  }),
  difference: define(2, 2, 'string', ([from, to], context) => {
    const start = datedMomentOf(from, context);
    const end = datedMomentOf(to, context);
    return formatDuration(start && end && difference(start, end));
  }),
  'add-duration': define(2, 2, 'string', (args, context) =>
    formatDuration(sumOf(args.map((each) => parseDuration(each.string(context))))),
  ),
  sum: define(1, 1, 'string', ([nodes], context) =>
    formatDuration(sumOf(nodes.nodes(context).map((node) => parseDuration(node.stringValue)))),
  ),
};
