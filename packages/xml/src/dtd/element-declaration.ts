import { type Position, pastLimit } from '../parse/position.ts';
import { ContentModel, type Occurrence, type Particle } from './content-model.ts';
import type { Frame, Scanner } from './scanner.ts';

/** Groups are read by recursion, which this keeps well inside the stack. */
const DEEPEST_GROUP = 500;

/** XML 1.0 §3.2. */
export function readElementDeclaration(scanner: Scanner, at: Position): void {
  const isExternal = scanner.isOutside;
  const name = scanner.name('the name of an element');
  scanner.requireSpace();
  const content = readContentModel(scanner);
  const type = scanner.entities.dtd.elementType(name);
  if (type.content) {
    scanner.problem(`The element <${name}> is declared twice.`, at);
  } else {
    type.content = content;
    type.isExternal = isExternal;
  }
}

function readContentModel(scanner: Scanner): ContentModel {
  const { frame } = scanner;
  if (!scanner.skip('(')) {
    return new ContentModel(scanner.keyword(['EMPTY', 'ANY'], 'EMPTY, ANY or "("') === 'ANY' ? 'any' : 'empty');
  }
  scanner.space();
  if (scanner.skip('#PCDATA')) return new ContentModel('mixed', readMixed(scanner, frame));
  return new ContentModel('elements', readGroup(scanner, frame, 1));
}

function readMixed(scanner: Scanner, opened: Frame): Particle {
  const names = new Set<string>();
  for (scanner.space(); scanner.skip('|'); scanner.space()) {
    scanner.space();
    const name = scanner.name('the name of an element');
    if (names.has(name)) scanner.problem(`This mixed content names <${name}> twice.`);
    names.add(name);
  }
  closeGroup(scanner, opened, '"|" or ")"');
  if (!scanner.skip('*') && names.size > 0) throw scanner.unexpected('the "*" that must follow mixed content');
  return { separator: '|', items: Array.from(names, (name) => ({ name, occurs: '' })), occurs: '*' };
}

/** Reads what follows a `(`. */
function readGroup(scanner: Scanner, opened: Frame, depth: number): Particle {
  if (depth > DEEPEST_GROUP) throw pastLimit(`A content model nests more than ${DEEPEST_GROUP} groups.`, scanner);
  const items = [readParticle(scanner, depth)];
  const separator = scanner.peek() === '|' ? '|' : ',';
  while (scanner.skip(separator)) items.push(readParticle(scanner, depth));
  closeGroup(scanner, opened, items.length > 1 ? `"${separator}" or ")"` : '",", "|" or ")"');
  return { separator, items, occurs: readOccurrence(scanner) };
}

function readParticle(scanner: Scanner, depth: number): Particle {
  scanner.space();
  const particle = scanner.skip('(')
    ? readGroup(scanner, scanner.frame, depth + 1)
    : { name: scanner.name('the name of an element or "("'), occurs: readOccurrence(scanner) };
  scanner.space();
  return particle;
}

function closeGroup(scanner: Scanner, opened: Frame, expected: string): void {
  scanner.expect(')', expected);
  if (scanner.frame !== opened) scanner.problem('This group opens in one entity and closes in another.');
}

function readOccurrence(scanner: Scanner): Occurrence {
  const next = scanner.peek();
  return (next === '?' || next === '*' || next === '+') && scanner.skip(next) ? next : '';
}
