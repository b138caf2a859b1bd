import { ActiveTagsError } from '@active-tags/xml';
import { numberToString } from './convert.ts';

/** The attributes of `xsl:decimal-format`. All but `infinity` and `NaN` are single characters. */
export interface DecimalFormat {
  readonly decimalSeparator: string;
  readonly groupingSeparator: string;
  readonly infinity: string;
  readonly minusSign: string;
  readonly NaN: string;
  readonly percent: string;
  readonly perMille: string;
  readonly zeroDigit: string;
  readonly digit: string;
  readonly patternSeparator: string;
}

const DEFAULT_FORMAT: DecimalFormat = {
  decimalSeparator: '.',
  groupingSeparator: ',',
  infinity: 'Infinity',
  minusSign: '-',
  NaN: 'NaN',
  percent: '%',
  perMille: '‰',
  zeroDigit: '0',
  digit: '#',
  patternSeparator: ';',
};

/** One side of a picture's pattern separator. `digits` is its middle, in the default symbols. */
interface Subpicture {
  prefix: string;
  digits: string;
  suffix: string;
  /** The power of ten that a percent or per-mille sign multiplies by. */
  scale: number;
}

function pictureError(picture: string, fault: string): ActiveTagsError {
  return new ActiveTagsError('xpath:picture', `The number picture "${picture}" ${fault}.`);
}

/** The notation of JDK 1.1's DecimalFormat, to which XSLT 1.0 §12.3 refers. */
function splitPicture(picture: string, format: DecimalFormat): [Subpicture, Subpicture?] {
  const symbols = [format.digit, format.zeroDigit, format.groupingSeparator, format.decimalSeparator];
  let part: Subpicture = { prefix: '', digits: '', suffix: '', scale: 0 };
  const parts: [Subpicture, Subpicture?] = [part];
  let isQuoted = false;
  let previous = '';
  for (const character of picture) {
    const symbol = isQuoted ? undefined : '#0,.'[symbols.indexOf(character)];
    const affix = part.digits ? 'suffix' : 'prefix';
    if (symbol && !part.suffix) {
      part.digits += symbol;
    } else if (symbol === '#' || symbol === '0') {
      throw pictureError(
        picture,
        `has "${part.suffix}" between its digits, where only "${format.groupingSeparator}" and "${format.decimalSeparator}" may stand`,
      );
    } else if (character === "'") {
      isQuoted = !isQuoted;
      if (previous === "'") part[affix] += character;
    } else if (character === format.patternSeparator && !isQuoted) {
      if (parts.length > 1) throw pictureError(picture, `has more than one "${character}"`);
      part = { prefix: '', digits: '', suffix: '', scale: 0 };
      parts.push(part);
    } else {
      if (character === format.percent && !isQuoted) part.scale = 2;
      if (character === format.perMille && !isQuoted) part.scale = 3;
      part[affix] += character;
    }
    previous = previous === "'" ? '' : character;
  }
  if (isQuoted) throw pictureError(picture, 'has a quote that is not closed');
  return parts;
}

/** Adds one to a string of digits. */
function increment(digits: string): string {
  let index = digits.length - 1;
  while (digits[index] === '9') index--;
  const raised = index < 0 ? '1' : digits.slice(0, index) + (Number(digits[index]) + 1);
  return raised + '0'.repeat(digits.length - 1 - index);
}

/** The digits of `size` times ten to the `places`. Halves round up, in the decimal form that users see. */
function scaledDigits(size: number, places: number): string {
  // Hot. Printing a fraction is slow, and away from a half the error of this product cannot change the rounding.
  const scaled = size * 10 ** places;
  const rounded = Math.round(scaled);
  if (scaled < 1e9 && Math.abs(scaled - rounded) < 0.499) return `${rounded | 0}`;
  const text = numberToString(size);
  const point = text.indexOf('.');
  if (point === -1) return text + '0'.repeat(places);
  const end = point + 1 + places;
  const kept = text.slice(0, point) + text.slice(point + 1, end).padEnd(places, '0');
  return text.charAt(end) >= '5' ? increment(kept) : kept;
}

function compilePicture(picture: string, format: DecimalFormat): (value: number) => string {
  const [positive, negative] = splitPicture(picture, format);
  // As in the JDK, a picture without a zero has one beside its point: `#.##` is `0.##`, and `.##` is `.0#`.
  const template = positive.digits.includes('0')
    ? positive.digits
    : positive.digits.replace(/#\./, '0.').replace(/^\.#/, '.0');
  const [whole = '', fraction = '', extra] = template.split('.');
  if (extra !== undefined) throw pictureError(picture, `has more than one "${format.decimalSeparator}"`);
  const groupSize = whole.includes(',') ? whole.length - 1 - whole.lastIndexOf(',') : 0;
  const minWhole = whole.includes('0') ? whole.slice(whole.indexOf('0')).replaceAll(',', '').length : 0;
  const places = fraction.replaceAll(',', '');
  const minPlaces = places.lastIndexOf('0') + 1;
  const isDistinct = negative?.digits && (negative.prefix !== positive.prefix || negative.suffix !== positive.suffix);
  const minus = isDistinct ? negative : { prefix: format.minusSign + positive.prefix, suffix: positive.suffix };
  const zero = format.zeroDigit.codePointAt(0) as number;
  const localize = (digits: string): string =>
    zero === 48 ? digits : digits.replace(/\d/g, (digit) => String.fromCodePoint(zero + Number(digit)));

  function formatSize(size: number): string {
    const digits = scaledDigits(size, places.length + positive.scale).padStart(places.length + minWhole, '0');
    const point = digits.length - places.length;
    let [start, end] = [0, digits.length];
    while (start < point - minWhole && digits[start] === '0') start++;
    while (end > point + minPlaces && digits[end - 1] === '0') end--;
    if (start === end) return format.zeroDigit;
    let text =
      end > point || template.endsWith('.') ? format.decimalSeparator + localize(digits.slice(point, end)) : '';
    let cut = point;
    for (; groupSize > 0 && cut - groupSize > start; cut -= groupSize) {
      text = format.groupingSeparator + localize(digits.slice(cut - groupSize, cut)) + text;
    }
    return localize(digits.slice(start, cut)) + text;
  }

  return (value) => {
    if (Number.isNaN(value)) return format.NaN;
    const { prefix, suffix } = value < 0 ? minus : positive;
    return prefix + (Number.isFinite(value) ? formatSize(Math.abs(value)) : format.infinity) + suffix;
  };
}

const MAX_CACHED_PICTURES = 256;
const compiledPictures = new WeakMap<object, Map<string, (value: number) => string>>();

/** `format-number()` of XSLT 1.0 §12.3. Pictures are remembered for each `format` object, which must not change. */
export function formatNumber(value: number, picture: string, format: Partial<DecimalFormat> = DEFAULT_FORMAT): string {
  let pictures = compiledPictures.get(format);
  if (!pictures || pictures.size > MAX_CACHED_PICTURES) {
    pictures = new Map();
    compiledPictures.set(format, pictures);
  }
  let write = pictures.get(picture);
  if (!write) {
    const given = Object.entries(format).filter(([, symbol]) => symbol !== undefined);
    write = compilePicture(picture, { ...DEFAULT_FORMAT, ...Object.fromEntries(given) });
    pictures.set(picture, write);
  }
  return write(value);
}
