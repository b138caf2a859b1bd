import { ActiveTagsError } from '@active-tags/core';
import { quote, structureOf } from './structure.ts';

/** An array or object whose end is still to be written. */
interface Open {
  readonly value: unknown;
  readonly members: Iterator<[key: string | number, member: unknown]>;
  readonly end: string;
  isEmpty: boolean;
}

/** What `xcl:json` gives, for an XPath value or any JavaScript value. */
export function toJson(top: unknown, indent = 0): string {
  // A stack of its own, so that depth costs no call stack.
  const stack: Open[] = [];
  const above = new Set<unknown>();
  const newLine = (): string => (indent > 0 ? `\n${' '.repeat(indent * stack.length)}` : '');

  function start(value: unknown): string {
    const structure = structureOf(value);
    if (typeof structure === 'string') return structure;
    if (above.has(value)) throw new ActiveTagsError('core:argument', 'This object contains itself, which JSON cannot.');
    above.add(value);
    const isArray = Array.isArray(structure);
    stack.push({ value, members: structure.entries(), end: isArray ? ']' : '}', isEmpty: true });
    return isArray ? '[' : '{';
  }

  let text = start(top);
  for (let open = stack.at(-1); open; open = stack.at(-1)) {
    const next = open.members.next();
    if (next.done) {
      stack.pop();
      above.delete(open.value);
      text += open.isEmpty ? open.end : newLine() + open.end;
      continue;
    }
    const [key, member] = next.value;
    const label = typeof key === 'string' ? quote(key) + (indent > 0 ? ': ' : ':') : '';
    text += (open.isEmpty ? '' : ',') + newLine() + label + start(member);
    open.isEmpty = false;
  }
  return text;
}
