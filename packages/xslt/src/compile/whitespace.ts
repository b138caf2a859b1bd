import { expandedName } from '@active-tags/xml';
import type { StripSpace } from '../runtime/source.ts';
import { isXslt } from '../syntax/content.ts';
import { tokensOf } from '../syntax/text.ts';
import type { Declaration } from './modules.ts';

interface SpaceRule {
  readonly strips: boolean;
  readonly level: number;
}

/** §3.4. The result is `undefined` when nothing is stripped. */
export function compileSpaceRules(declarations: readonly Declaration[]): StripSpace | undefined {
  // By `*`, `{uri}*` or expanded name. A later rule has at least the precedence of the one that it replaces.
  const rules = new Map<string, SpaceRule>();
  for (const { site, precedence } of declarations) {
    const strips = isXslt(site.element, 'strip-space');
    if (!strips && !isXslt(site.element, 'preserve-space')) continue;
    for (const test of tokensOf(site.get('elements'))) {
      const wildcard = test.endsWith(':*') ? `{${site.name('elements', `${test.slice(0, -1)}any`).uri}}*` : undefined;
      rules.set(test === '*' ? test : (wildcard ?? site.key('elements', test)), { strips, level: precedence.level });
    }
  }
  if (![...rules.values()].some((rule) => rule.strips)) return undefined;

  const anyName = rules.get('*');
  return (name) => {
    const inNamespace = name.uri === '' ? undefined : rules.get(`{${name.uri}}*`);
    return better(better(anyName, inNamespace), rules.get(expandedName(name)))?.strips ?? false;
  };
}

function better(general: SpaceRule | undefined, specific: SpaceRule | undefined): SpaceRule | undefined {
  return specific && specific.level >= (general?.level ?? 0) ? specific : general;
}
