import { findForbiddenCharacter } from '../write/characters.ts';
import { describeCharacter } from './characters.ts';
import { type SaxesInternals, State } from './saxes.ts';

const DECLARATION_FORM = '<?xml version="1.0" encoding="UTF-8" standalone="no"?>';

export const BARE_AMPERSAND: string =
  'An "&" starts a reference, such as "&lt;", which must end with ";". For the character itself, write "&amp;".';

export const HYPHENS_IN_COMMENT: string = 'A comment cannot hold "--", except in the "-->" that ends it.';

export function forbiddenCharacter(code: number): string {
  const cause = code === 0 ? 'The input may be binary, or UTF-16 without a byte-order mark.' : 'Remove it.';
  return `XML does not allow the character ${describeCharacter(code)}. ${cause}`;
}

export function badCharacterReference(reference: string): string {
  return /^#([0-9]+|x[0-9a-fA-F]+)$/.test(reference)
    ? `"&${reference};" stands for a character that XML 1.0 does not allow.`
    : `"&${reference};" is not a character reference. Write one as "&#233;" or "&#xE9;".`;
}

export function textOutsideRoot(code: number, isAfter: boolean): string {
  const found = describeCharacter(code);
  if (isAfter) return `Found ${found} after the end of the root element, where text is not allowed.`;
  const hint = code === 0x7b || code === 0x5b ? 'The input may be JSON.' : 'The input may not be XML.';
  return `Found ${found} where "<" was expected to start the document. ${hint}`;
}

/** What is left open when the input ends in this state. */
export function unfinished(state: number): string {
  if (state >= State.closeTag) return 'this end tag, which lacks its ">"';
  if (state === State.attributeValueQuoted) return 'an attribute value of this tag, which lacks its closing quote';
  if (state >= State.openTag) return 'this start tag, which lacks its ">"';
  if (state >= State.declaration) return 'the XML declaration, which lacks its "?>"';
  if (state >= State.instruction) return 'this processing instruction, which lacks its "?>"';
  if (state >= State.cdata) return 'this CDATA section, which lacks its "]]>"';
  if (state >= State.comment) return 'this comment, which lacks its "-->"';
  return state > State.text ? 'this markup' : 'this DOCTYPE';
}

/** Says what a terse complaint of saxes means, with what was found and what was expected. */
export function explainSyntaxError(complaint: string, saxes: SaxesInternals): string {
  const code = saxes.chunk.codePointAt(saxes.prevI) ?? 0;
  if (findForbiddenCharacter(String.fromCodePoint(code)) !== -1) return forbiddenCharacter(code);
  const found = describeCharacter(code);
  const tag = `<${saxes.tag?.name}>`;
  const attribute = `the attribute "${saxes.name}"`;

  switch (complaint) {
    case 'disallowed character.':
      return `The value of ${attribute} holds a "<". Write "&lt;", or add the quote that should end the value.`;
    case 'disallowed character in tag name':
      return `Found ${found} after "<", where a name was expected. For the character itself, write "&lt;".`;
    case 'disallowed character in tag name.':
    case 'disallowed character in attribute name.':
      return saxes.name === ''
        ? `Found ${found} in the start tag ${tag}, where an attribute, ">" or "/>" was expected.`
        : `Found ${found} after ${attribute}, where "=" was expected.`;
    case 'forward-slash in opening tag not followed by >.':
      return `Found ${found} after the "/" in the start tag ${tag}, where ">" was expected.`;
    case 'attribute without value.':
      return `In ${tag}, ${attribute} has no value. Write ${saxes.name}="…".`;
    case 'unquoted attribute value.':
      return `Found ${found} where the value of ${attribute} should start with a straight quote, " or '.`;
    case 'no whitespace between attributes.':
      return `Found ${found} right after an attribute value in ${tag}. Add a space; or, in the value, write "&quot;".`;
    case 'disallowed character in closing tag.':
      return saxes.name === ''
        ? 'The name in an end tag must follow "</" at once.'
        : `Found ${found} in the end tag </${saxes.name}>, where ">" was expected.`;
    case 'the string "]]>" is disallowed in char data.':
      return 'Text cannot hold "]]>", which ends a CDATA section. Write "]]&gt;".';
    case 'malformed comment.':
      return HYPHENS_IN_COMMENT;
    case 'incorrect syntax.':
      return 'After "<!" comes "--" for a comment, "[CDATA[", or "DOCTYPE" in capitals.';
    case 'inappropriately located doctype declaration.':
      return 'A document may have one DOCTYPE, before its root element.';
    case 'processing instruction without a target.':
    case 'disallowed character in processing instruction name.':
      return `Found ${found} in a processing instruction, which must start with a name, then a space or "?>".`;
    case 'an XML declaration must be at the start of the document.':
      return 'The XML declaration must be the very first thing in the input, with not even a space or line before it.';
    case 'the XML declaration must appear at the start of the document.':
      return `The name "${saxes.piTarget}" is reserved. An XML declaration starts with "<?xml", in lower case.`;
    default:
      // All the other complaints that can arise are about the XML declaration.
      return `The XML declaration is malformed. Its form is ${DECLARATION_FORM}, in that order; only the version is required.`;
  }
}
