import { HYPHENS_IN_COMMENT } from '../parse/syntax-errors.ts';
import { readAttributeList } from './attribute-declaration.ts';
import { readElementDeclaration } from './element-declaration.ts';
import { readEntityDeclaration, readNotationDeclaration } from './entity-declaration.ts';
import type { Frame, Scanner } from './scanner.ts';

const DECLARATIONS = {
  ELEMENT: readElementDeclaration,
  ATTLIST: readAttributeList,
  ENTITY: readEntityDeclaration,
  NOTATION: readNotationDeclaration,
};
const KEYWORDS = ['ELEMENT', 'ATTLIST', 'ENTITY', 'NOTATION'] as const;

/** Reads declarations, up to the `]` of the internal subset or the end of the external one. XML 1.0 §2.8. */
export function readSubset(scanner: Scanner): void {
  const subset = scanner.frame;
  /** For each INCLUDE section that is open, the frame in which it must end. */
  const sections: Frame[] = [];
  for (;;) {
    scanner.blanks();
    const { frame } = scanner;
    const next = scanner.peek();
    if (next === undefined) {
      if (sections.at(-1) === frame) throw scanner.unexpected('the "]]>" that ends a conditional section');
      if (frame === subset) return;
      scanner.leave();
    } else if (next === ']' && frame === subset && !subset.isExternal) return;
    else if (next === '%') scanner.enter(true);
    else if (scanner.skip('<!--')) skipComment(scanner);
    else if (scanner.skip('<?')) skipInstruction(scanner);
    else if (scanner.skip('<![')) startSection(scanner, sections);
    else if (scanner.skip('<!')) readDeclaration(scanner);
    else if (sections.at(-1) === wholeFrame(frame) && scanner.skip(']]>')) sections.pop();
    else throw scanner.unexpected(scanner.isOutside ? 'a declaration' : 'a declaration or "]"');
  }
}

function wholeFrame(frame: Frame): Frame {
  return frame.isWhole ? frame : wholeFrame(frame.outer as Frame);
}

function readDeclaration(scanner: Scanner): void {
  const { frame } = scanner;
  const keyword = scanner.keyword(KEYWORDS, 'ELEMENT, ATTLIST, ENTITY or NOTATION');
  const at = scanner.position();
  scanner.requireSpace();
  DECLARATIONS[keyword](scanner, at);
  scanner.space();
  scanner.expect('>', `the ">" that ends the ${keyword} declaration`);
  if (scanner.frame !== frame) scanner.problem('This declaration starts in one entity and ends in another.');
}

function skipComment(scanner: Scanner): void {
  const text = scanner.readUntil('-->', 'comment');
  if (`${text}-`.includes('--')) throw scanner.error(HYPHENS_IN_COMMENT);
}

function skipInstruction(scanner: Scanner): void {
  const target = scanner.plainName('the target of a processing instruction');
  if (target.toLowerCase() === 'xml')
    throw scanner.error('An XML declaration must be the very first thing in its file.');
  if (scanner.skip('?>')) return;
  if (!scanner.blanks()) throw scanner.unexpected('a space or "?>"');
  scanner.readUntil('?>', 'processing instruction');
}

/** §3.4. */
function startSection(scanner: Scanner, sections: Frame[]): void {
  const { frame } = scanner;
  if (!frame.isExternal) throw scanner.error('A conditional section is allowed only in an external DTD.');
  scanner.space();
  const keyword = scanner.keyword(['INCLUDE', 'IGNORE'], 'INCLUDE or IGNORE');
  scanner.space();
  scanner.expect('[');
  if (scanner.frame !== frame) scanner.problem('The "<![" and "[" of this section are in different entities.');
  if (keyword === 'INCLUDE') sections.push(wholeFrame(frame));
  else skipIgnoredSection(scanner);
}

function skipIgnoredSection(scanner: Scanner): void {
  const delimiter = /<!\[|\]\]>/g;
  for (let depth = 1; depth > 0; ) {
    const { frame } = scanner;
    delimiter.lastIndex = frame.index;
    const found = delimiter.exec(frame.text);
    if (found) {
      depth += found[0] === '<![' ? 1 : -1;
      frame.index = delimiter.lastIndex;
    } else if (frame.isWhole) throw scanner.error('This IGNORE section lacks its closing ]]>.');
    else scanner.leave();
  }
}
