import { ActiveTagsError, isNodeSet, type Value } from '@active-tags/core';
import { fromNodeSet, quote, structureOf } from './structure.ts';

/** An array or object whose end is still to be written. */
interface Open {
  readonly value: unknown;
  readonly members: Iterator<[key: string | number, member: unknown]>;
  readonly end: string;
  isEmpty: boolean;
}

/** Keeps its own stack, so that depth costs no call stack. */
export function writeJson(top: Value, indent: number): string {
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

  let text = start(isNodeSet(top) ? fromNodeSet(top) : top);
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
