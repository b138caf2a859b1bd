import { didYouMean } from '@active-tags/xml';
import type { Site } from '../compile/site.ts';
import { type Call, NONE } from '../runtime/frame.ts';
import { Procedure } from '../runtime/procedure.ts';
import { type Code, chain, jump, STOP, sequence } from '../runtime/step.ts';
import { unexpectedChild } from '../syntax/check.ts';
import { childrenOf, isXslt } from '../syntax/content.ts';
import { spellNames } from '../syntax/names.ts';
import { errorAt } from '../syntax/origin.ts';
import { tokensOf } from '../syntax/text.ts';

const USE = 'use-attribute-sets';

/** §7.1.4. The declarations of one name all run, by rising precedence, so that a later attribute replaces an earlier. */
export class AttributeSet {
  readonly parts: Procedure[] = [];

  add(declaration: Site): void {
    this.parts.push(new Procedure(declaration, (site) => this.#compilePart(site)));
  }

  #compilePart(site: Site): Code {
    const children = childrenOf(site.element, false);
    const other = children.find((child) => !isXslt(child, 'attribute'));
    if (other) throw unexpectedChild(other, 'xsl:attribute-set holds only xsl:attribute', ['attribute']);

    const reached = new Set(setsNamed(site, USE, site.get(USE)));
    for (const { parts } of reached) {
      for (const part of parts) for (const set of setsNamed(part.site, USE, part.site.get(USE))) reached.add(set);
    }
    if (reached.has(this))
      throw errorAt(site.at(USE), 'xslt:circular', `The attribute set "${site.get('name')}" uses itself.`);
    return sequence(compileAttributeSets(site), site.content(children));
  }
}

function setsNamed(site: Site, attribute: string, names: string | undefined): AttributeSet[] {
  const { attributeSets } = site.program;
  return tokensOf(names).map((name) => {
    const set = attributeSets.get(site.key(attribute, name));
    if (set) return set;
    const hint = didYouMean(name, spellNames(attributeSets.keys(), site.element.namespaces));
    throw errorAt(site.at(attribute), 'xslt:unknown-attribute-set', `No attribute set is named "${name}".${hint}`);
  });
}

/** Adds the attributes of the sets that an attribute names. */
export function compileAttributeSets(
  site: Site,
  attribute: string = USE,
  names: string | undefined = site.get(USE),
): Code {
  const call: Call = { origin: site, parameters: NONE, visit: () => STOP };
  const parts = setsNamed(site, attribute, names).flatMap((set) => set.parts);
  return chain(parts.map((part) => jump(site, (next) => (frame) => part.start(frame.enter(call, next)))));
}
