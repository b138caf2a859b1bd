import { ActiveTagsError } from '@active-tags/xml';
import type { Evaluate } from '@active-tags/xpath';
import { type Argument, defineCompiled, type Library } from '../functions/define.ts';
import type { Frame } from '../runtime/frame.ts';
import { quote } from '../syntax/text.ts';
import { elementsOf } from './nodes.ts';

/** EXSLT's expressions are JavaScript's. Those written before the `u` flag existed may be valid only without it. */
function createRegExp(source: string, flags: string): RegExp {
  const known = [...'gims'].filter((flag) => flags.includes(flag)).join('');
  try {
    return new RegExp(source, `${known}u`);
  } catch {
    try {
      return new RegExp(source, known);
    } catch (cause) {
      const reason = (cause as Error).message.split(': ').at(-1);
      throw new ActiveTagsError('xslt:regular-expression', `${quote(source)} is not a regular expression: ${reason}.`, {
        cause,
      });
    }
  }
}

function compileRegExp(source: Argument, flags: Argument | undefined): Evaluate<Frame, RegExp> {
  let last: { source: string; flags: string; regExp: RegExp } | undefined;
  return (context) => {
    const latest = { source: source.string(context), flags: flags?.string(context) ?? '' };
    if (last?.source !== latest.source || last.flags !== latest.flags) {
      last = { ...latest, regExp: createRegExp(latest.source, latest.flags) };
    }
    return last.regExp;
  };
}

export const REGEXP_FUNCTIONS: Library = {
  test: defineCompiled(2, 3, 'boolean', ([text, source, flags]) => {
    const regExpOf = compileRegExp(source, flags);
    return (context) => text.string(context).search(regExpOf(context)) !== -1;
  }),
  match: defineCompiled(2, 3, 'nodes', ([text, source, flags]) => {
    const regExpOf = compileRegExp(source, flags);
    return (context) =>
      elementsOf(
        'match',
        Array.from(text.string(context).match(regExpOf(context)) ?? [], (part) => part ?? ''),
      );
  }),
  replace: defineCompiled(4, 4, 'string', ([text, source, flags, replacement]) => {
    const regExpOf = compileRegExp(source, flags);
    return (context) => text.string(context).replace(regExpOf(context), replacement?.string(context) ?? '');
  }),
};
