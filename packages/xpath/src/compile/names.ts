import { ActiveTagsError, createName, didYouMean, intern, type Name, XML_NAMESPACE } from '@active-tags/xml';
import type { NodeTest } from '../select/node-test.ts';
import type { StepSyntax } from '../syntax/syntax.ts';
import type { StaticContext, Value } from '../types.ts';

function resolvePrefix<Host>(prefix: string, offset: number, statics: StaticContext<Host>): string {
  if (prefix === '') return '';
  const uri = prefix === 'xml' ? XML_NAMESPACE : statics.namespace(prefix);
  if (uri !== undefined) return intern(uri);
  const advice = didYouMean(prefix, statics.knownNames?.('prefix') ?? []) || ` Declare it with xmlns:${prefix}="…".`;
  throw new ActiveTagsError('xpath:unknown-prefix', `The prefix "${prefix}" is not declared.${advice}`, { offset });
}

export function resolveName<Host>(qualified: string, offset: number, statics: StaticContext<Host>): Name {
  const colon = qualified.indexOf(':');
  if (colon === -1) return createName(qualified);
  const prefix = qualified.slice(0, colon);
  return createName(qualified.slice(colon + 1), resolvePrefix(prefix, offset, statics), prefix);
}

export function resolveVariable<Host>(
  qualified: string,
  offset: number,
  statics: StaticContext<Host>,
): (host: Host) => Value {
  const name = resolveName(qualified, offset + 1, statics);
  const read = statics.variable?.(name, offset);
  if (read) return read;
  // A hyphen is a name character, so `$n-1` is one name.
  const advice = /-\d+$/.test(qualified)
    ? ' To subtract, put a space before "-".'
    : didYouMean(qualified, statics.knownNames?.('variable') ?? []);
  throw new ActiveTagsError('xpath:unknown-variable', `There is no variable $${qualified}.${advice}`, { offset });
}

export function resolveNodeTest<Host>({ axis, test }: StepSyntax, statics: StaticContext<Host>): NodeTest {
  switch (test.type) {
    case 'name':
      return {
        kind: axis === 'attribute' || axis === 'namespace' ? axis : 'element',
        local: test.local === '*' ? undefined : intern(test.local),
        uri: test.local === '*' && test.prefix === '' ? undefined : resolvePrefix(test.prefix, test.offset, statics),
      };
    case 'instruction':
      return {
        kind: 'instruction',
        local: test.target === undefined ? undefined : intern(test.target),
        uri: undefined,
      };
    default:
      return { kind: test.type === 'node' ? undefined : test.type, local: undefined, uri: undefined };
  }
}
