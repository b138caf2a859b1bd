import { ActiveTagsError, didYouMean } from '@active-tags/xml';
import { type DecimalFormat, formatNumber } from '@active-tags/xpath';
import type { Site } from '../compile/site.ts';
import { spellNames } from '../syntax/names.ts';
import { errorAt } from '../syntax/origin.ts';
import { quote } from '../syntax/text.ts';
import { compileLookup, type Definition, defineCompiled } from './define.ts';

const SYMBOLS: readonly (readonly [attribute: string, property: keyof DecimalFormat, byDefault: string])[] = [
  ['decimal-separator', 'decimalSeparator', '.'],
  ['grouping-separator', 'groupingSeparator', ','],
  ['infinity', 'infinity', 'Infinity'],
  ['minus-sign', 'minusSign', '-'],
  ['NaN', 'NaN', 'NaN'],
  ['percent', 'percent', '%'],
  ['per-mille', 'perMille', '‰'],
  ['zero-digit', 'zeroDigit', '0'],
  ['digit', 'digit', '#'],
  ['pattern-separator', 'patternSeparator', ';'],
];

/** §12.3. */
export function declareDecimalFormat(site: Site): void {
  const { decimalFormats } = site.program;
  const name = site.get('name') === undefined ? '' : site.key('name');
  const earlier = decimalFormats.get(name);
  const format: Partial<Record<keyof DecimalFormat, string>> = {};
  for (const [attribute, property, byDefault] of SYMBOLS) {
    const value = site.get(attribute) ?? byDefault;
    if (byDefault.length === 1 && [...value].length !== 1) {
      throw errorAt(
        site.at(attribute),
        'xslt:invalid-value',
        `"${attribute}" must be one character, but it is ${quote(value)}.`,
      );
    }
    if (earlier && earlier[property] !== value) {
      const which = name ? `The decimal format "${site.get('name')}"` : 'The default decimal format';
      throw errorAt(site.at(attribute), 'xslt:duplicate', `${which} is already declared, with another "${attribute}".`);
    }
    format[property] = value;
  }
  decimalFormats.set(name, format);
}

export const FORMAT_NUMBER_FUNCTION: Definition = defineCompiled(2, 3, 'string', ([number, picture, name], site) => {
  const { decimalFormats } = site.program;
  const byDefault = decimalFormats.get('');
  const formatOf = name
    ? compileLookup(name, site, (expanded, { qualified }) => {
        const format = decimalFormats.get(expanded);
        if (format) return format;
        const hint = didYouMean(qualified, spellNames(decimalFormats.keys(), site.element.namespaces));
        throw new ActiveTagsError('xslt:unknown-decimal-format', `No decimal format is named "${qualified}".${hint}`);
      })
    : () => byDefault;
  return (context) => formatNumber(number.number(context), picture.string(context), formatOf(context));
});
