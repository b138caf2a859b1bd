import type { Attribute } from '../model/events.ts';
import { XML_NAMESPACE } from '../model/name.ts';

export function isWhitespace(text: string): boolean {
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code !== 0x20 && code !== 0x0a && code !== 0x09 && code !== 0x0d) return false;
  }
  return true;
}

/** XML 1.0 §2.10: whether an element preserves space, given whether its parent does. */
export function preservesSpace(attributes: readonly Attribute[], inherited: boolean): boolean {
  for (const { name, value } of attributes) {
    if (name.local === 'space' && name.uri === XML_NAMESPACE) {
      return value === 'preserve' || (inherited && value !== 'default');
    }
  }
  return inherited;
}
