// The faults of a schema that show only once all its references are linked.
import type { Tag } from '@active-tags/core';
import type { Datatype } from '../datatypes/datatype.ts';
import { checking, type Definitions, definitionsOf } from './definitions.ts';
import { constantOf, is, isDefinition, isGuarded, isMatcher, isStep, ownerOf } from './syntax.ts';

/** A reference in `attribute` of the tag `from`, to the definition `to`. */
interface Link {
  readonly from: Tag;
  readonly attribute: string;
  readonly to: Tag;
}

export function checkSchema(root: Tag): void {
  const definitions = definitionsOf(root);
  const tags = [...root.reachable()].filter((tag) => tag.root === root);
  const links = tags.flatMap((tag) => link(tag, definitions));
  for (const { from, to } of links) from.calls(to);
  const linksFrom = new Map(links.map((one) => [one.from, one]));

  const typeLinks = (type: Tag): Link[] => within(type, linksFrom).filter(({ to }) => is(to, 'type'));
  for (const { tag } of definitions.types.values()) {
    reportCycle(tag, typeLinks, (path) => `This type is circular: ${path}.`);
    const misfit = [...tag.reachable()].find((inner) => is(inner, 'element', 'attribute'));
    if (misfit?.root === root)
      tag.report(
        'asl:schema',
        `A type reads text, but this one has ${misfit.name.qualified} on line ${misfit.place.line}.`,
      );
  }
  const advice = 'A block may use itself only in an interim, or under a condition.';
  for (const { tag } of definitions.blocks.values()) {
    reportCycle(
      tag,
      (block) => usedAtOnce(block, linksFrom),
      (path) => `This block is circular: ${path}. ${advice}`,
    );
  }
  for (const tag of tags) if (isStep(tag) && constantOf(tag, 'max-occurs') === 'unbounded') checkRepetition(tag);
  if (!root.children.some((tag) => isDefinition(tag) && is(tag, 'element'))) {
    root.report('asl:schema', 'This schema defines no element, so no document could be valid.');
  }
}

function link(tag: Tag, definitions: Definitions): Link[] {
  if (is(tag, 'use')) {
    const to = checking(tag, 'ref', (text) => definitions.requireBlock(text, tag));
    return to ? [{ from: tag, attribute: 'ref', to }] : [];
  }
  if (!is(tag, 'type', 'text', 'attribute')) return [];
  const attribute = is(tag, 'type') ? 'base' : 'ref-type';
  const type = checking(tag, attribute, (text): Datatype => definitions.requireType(text, tag));
  const types = [...definitions.types.values()];
  const own = types.find((definition) => definition.tag === tag);
  if (own) own.type.base = type;
  const to = types.find((definition) => definition.type === type)?.tag;
  return to ? [{ from: tag, attribute, to }] : [];
}

/** The links in a definition and in the blocks that it uses. */
function within(definition: Tag, linksFrom: ReadonlyMap<Tag, Link>): Link[] {
  const tags = new Set([definition]);
  for (const tag of tags) {
    for (const child of tag.children) tags.add(child);
    const block = is(tag, 'use') && linksFrom.get(tag)?.to;
    if (block) tags.add(block);
  }
  return [...tags].flatMap((tag) => linksFrom.get(tag) ?? []);
}

/** The blocks that run whenever `tag` does, before anything is consumed. */
function usedAtOnce(tag: Tag, linksFrom: ReadonlyMap<Tag, Link>): Link[] {
  return tag.children.flatMap((child) => {
    if (isGuarded(child)) return [];
    return is(child, 'use')
      ? (linksFrom.get(child) ?? [])
      : isStep(child) || is(child, 'except')
        ? usedAtOnce(child, linksFrom)
        : [];
  });
}

function reportCycle(start: Tag, linksOf: (definition: Tag) => Link[], describe: (path: string) => string): void {
  const paths = new Map<Tag, Link[]>([[start, []]]);
  for (const [definition, path] of paths) {
    for (const next of linksOf(definition)) {
      if (next.to === start) {
        const [{ from, attribute }] = [...path, next] as [Link];
        const names = [start, ...path.map(({ to }) => to), start].map((tag) => `"${constantOf(tag, 'name')}"`);
        from.report('asl:schema', describe(names.join(' needs ')), attribute);
        return;
      }
      if (!paths.has(next.to)) paths.set(next.to, [...path, next]);
    }
  }
}

function checkRepetition(step: Tag): void {
  const consumes = (tag: Tag): boolean =>
    isMatcher(tag) && constantOf(tag, 'max-occurs') !== '0' && !is(ownerOf(tag), 'except');
  if (![...step.reachable()].some((tag) => consumes(tag) || (is(tag, 'use') && !constantOf(tag, 'ref')))) {
    step.report('asl:schema', 'This step repeats without consuming: it holds nothing that can match.', 'max-occurs');
  } else if (mayBeEmpty(step)) {
    const message =
      'This step could repeat without consuming, since it can match nothing. It stops there; ' +
      'a choice with min-occurs="0", of matchers that are not optional, says that plainly.';
    step.warn('asl:empty-repetition', message, 'max-occurs');
  }
}

function mayBeEmpty(step: Tag): boolean {
  const isOptional = (tag: Tag): boolean => constantOf(tag, 'min-occurs') === '0' || (isStep(tag) && mayBeEmpty(tag));
  if (step.children.some((tag) => is(tag, 'attribute'))) return false;
  return is(step, 'choice') ? step.children.some(isOptional) : step.children.every(isOptional);
}
