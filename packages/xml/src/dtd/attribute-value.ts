import { isNCName } from '../model/name.ts';
import { NAME_CHARACTER } from '../parse/characters.ts';
import type { AttributeDeclaration } from './model.ts';

const NAME_TOKEN = new RegExp(`^${NAME_CHARACTER}+$`, 'u');
const NAME_RULE = 'starts with a letter or "_", and holds no space or colon';
const MOST_LISTED = 12;

/** `a, b or c`, cut short when there are many. */
export function alternatives(items: readonly string[]): string {
  const shown = items.length > MOST_LISTED + 1 ? items.slice(0, MOST_LISTED) : items.slice(0, -1);
  const last = shown.length < items.length - 1 ? `one of ${items.length - MOST_LISTED} more` : items.at(-1);
  return shown.length > 0 ? `${shown.join(', ')} or ${last}` : (last ?? 'nothing');
}

/** What a normalised value should have been, if it does not have the form of its type. XML 1.0 §3.3.1. */
export function expectedInstead({ type, choices }: AttributeDeclaration, value: string): string | undefined {
  switch (type) {
    case 'CDATA':
      return undefined;
    case 'enumeration':
    case 'NOTATION':
      return choices?.has(value) ? undefined : alternatives(Array.from(choices ?? [], (choice) => `"${choice}"`));
    case 'NMTOKEN':
      return NAME_TOKEN.test(value) ? undefined : 'one word of letters, digits, ".", "-", "_" or ":" (an NMTOKEN)';
    case 'NMTOKENS':
      return value.split(' ').every((token) => NAME_TOKEN.test(token))
        ? undefined
        : 'a list of words of letters, digits, ".", "-", "_" or ":" (NMTOKENS)';
    case 'IDREFS':
    case 'ENTITIES':
      return value.split(' ').every(isNCName) ? undefined : `a list of names (${type}), each of which ${NAME_RULE},`;
    default:
      return isNCName(value) ? undefined : `a name (an ${type}), which ${NAME_RULE},`;
  }
}
