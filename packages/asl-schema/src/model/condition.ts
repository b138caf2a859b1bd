import { normalize, type Reading, Refusal, type TextSite } from '../datatypes/datatype.ts';
import type { Candidate } from './candidate.ts';
import type { Condition, TextMatcher } from './rules.ts';
import { describeCondition, quote } from './wording.ts';

/** A text being judged. Computed types may wait, so use these functions inside `settle`. */
export type Judged = TextSite & Pick<Candidate, 'need'>;

/** The value of a whole text, or a `Refusal`. */
export function judge(condition: Condition, written: string, site: Judged): unknown {
  const { value, pattern, type } = condition;
  const text = type ? normalize(written, type.whitespace) : written;
  if (value !== undefined && text !== value) return new Refusal(quote(value));
  if (pattern && !pattern.whole.test(text)) return new Refusal(`text that matches ${pattern.source}`);
  return parse(condition, text, site);
}

/** As `judge`, with the matcher's exceptions. */
export function judgeText(matcher: TextMatcher, text: string, site: Judged): unknown {
  const value = judge(matcher, text, site);
  return value instanceof Refusal ? value : (checkExceptions(matcher, text, site) ?? value);
}

/** Reads a start of the text from `start` on. The value, or else the pattern, or else the type, says how much. */
export function judgeStart(matcher: TextMatcher, text: string, start: number, site: Judged): Reading | Refusal {
  const { value, pattern, type } = matcher;
  let reading: Reading | Refusal;
  if (type && value === undefined && !pattern) reading = site.need(matcher, () => type.read(text, start, site));
  else {
    const end = findEnd(matcher, text, start);
    const read = end === -1 ? new Refusal(describeCondition(matcher)) : parse(matcher, text.slice(start, end), site);
    reading = read instanceof Refusal ? read : { value: read, end };
  }
  if (reading instanceof Refusal) return reading;
  return checkExceptions(matcher, text.slice(start, reading.end), site) ?? reading;
}

export function refusalOfException(exception: Condition): Refusal {
  return new Refusal(`something other than ${describeCondition(exception)}`);
}

function parse(condition: Condition, text: string, site: Judged): unknown {
  const { type } = condition;
  if (!type) return text;
  return type.isComputed ? site.need(condition, () => type.parse(text, site)) : type.parse(text, site);
}

function findEnd({ value, pattern }: Condition, text: string, start: number): number {
  if (value !== undefined) {
    return text.startsWith(value, start) && pattern?.whole.test(value) !== false ? start + value.length : -1;
  }
  if (!pattern) return text.length;
  pattern.start.lastIndex = start;
  return pattern.start.test(text) ? pattern.start.lastIndex : -1;
}

function checkExceptions({ exceptions }: TextMatcher, text: string, site: Judged): Refusal | undefined {
  for (const exception of exceptions) {
    if (!(judgeText(exception, text, site) instanceof Refusal)) return refusalOfException(exception);
  }
  return undefined;
}
