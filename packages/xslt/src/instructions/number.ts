import { asString } from '@active-tags/xpath';
import { expressionOf } from '../compile/expressions.ts';
import type { Site } from '../compile/site.ts';
import { settingsOf } from '../compile/value-template.ts';
import { compileCounting } from '../numbering/count.ts';
import { createNumberFormat } from '../numbering/format.ts';
import { type Code, step } from '../runtime/step.ts';
import { checkChoice } from '../syntax/check.ts';

/** §7.7. */
export function compileNumber(site: Site): Code {
  const formatOf = settingsOf(
    site,
    ['format', 'lang', 'letter-value', 'grouping-separator', 'grouping-size'],
    (values) =>
      createNumberFormat(values.format ?? '1', {
        letterValue: checkChoice(site, 'letter-value', values['letter-value'], ['alphabetic', 'traditional']),
        groupingSeparator: values['grouping-separator'] ?? '',
        groupingSize: Number(values['grouping-size']),
      }),
  );
  if (site.get('value') === undefined) {
    const count = compileCounting(site);
    return step(site, (frame) => frame.transformation.output.text(formatOf(frame)(count(frame))));
  }
  const value = expressionOf(site, 'value').number;
  return step(site.at('value'), (frame) => {
    const number = value(frame);
    // Erratum E24: what is not a positive integer when rounded is written as string() writes it.
    const text = number >= 0.5 && Number.isFinite(number) ? formatOf(frame)([Math.round(number)]) : asString(number);
    frame.transformation.output.text(text);
  });
}
