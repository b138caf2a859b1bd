import { type Attribute, createName, didYouMean, type Name, Namespaces } from '@active-tags/xml';
import type { Site } from '../compile/site.ts';
import { evaluatorOf, type Text, valueTemplateOf } from '../compile/value-template.ts';
import type { Frame } from '../runtime/frame.ts';
import { type Code, sequence, step } from '../runtime/step.ts';
import { ignoreAttribute } from '../syntax/check.ts';
import { explainLaterAttribute } from '../syntax/later-versions.ts';
import { locate } from '../syntax/origin.ts';
import { XSLT_NAMESPACE } from '../syntax/vocabulary.ts';
import { compileAttributeSets } from './attribute-sets.ts';

const XSLT_ATTRIBUTES = ['version', 'use-attribute-sets', 'exclude-result-prefixes', 'extension-element-prefixes'];

interface LiteralAttribute {
  readonly name: Name;
  readonly value: Text;
  /** Its name in the stylesheet. */
  readonly written: string;
}

export function endElement(frame: Frame): void {
  frame.transformation.output.endElement();
}

/** §7.1.1. */
export function compileLiteralElement(site: Site): Code {
  const name = aliasOf(site, site.element.name);
  const namespaces = resultNamespacesOf(site);
  const literals: LiteralAttribute[] = [];
  let sets: Code | undefined;
  for (const attribute of site.element.attributes) {
    const { uri, local, qualified, prefix } = attribute.name;
    if (uri !== XSLT_NAMESPACE) {
      const value = valueTemplateOf(site, qualified, attribute.value);
      literals.push({ name: uri === '' ? attribute.name : aliasOf(site, attribute.name), value, written: qualified });
    } else if (local === 'use-attribute-sets') {
      sets = compileAttributeSets(site, qualified, attribute.value);
    } else if (!XSLT_ATTRIBUTES.includes(local)) {
      const hint = didYouMean(
        qualified,
        XSLT_ATTRIBUTES.map((each) => `${prefix}:${each}`),
      );
      ignoreAttribute(
        site,
        qualified,
        explainLaterAttribute('', local),
        `A literal element has no attribute "${qualified}".${hint}`,
      );
    }
  }

  const attributes = compileAttributes(site, literals);
  const start = sets
    ? sequence(
        step(site, (frame) => frame.transformation.output.startElement(name, namespaces)),
        sets,
        step(site, (frame) => {
          for (const { name, value } of attributes(frame)) frame.transformation.output.attribute(name, value);
        }),
      )
    : step(site, (frame) => frame.transformation.output.startElement(name, namespaces, attributes(frame)));
  return sequence(start, site.content(), step(site, endElement));
}

function compileAttributes(site: Site, literals: readonly LiteralAttribute[]): (frame: Frame) => readonly Attribute[] {
  if (literals.every(({ value }) => typeof value === 'string')) {
    const fixed = literals.map(({ name, value }) => ({ name, value: value as string }));
    return () => fixed;
  }
  const makers = literals.map(({ name, value, written }) => {
    const evaluate = evaluatorOf(value);
    return (frame: Frame): Attribute => {
      try {
        return { name, value: evaluate(frame) };
      } catch (error) {
        throw locate(error, site.at(written));
      }
    };
  });
  const [only] = makers;
  return only && makers.length === 1 ? (frame) => [only(frame)] : (frame) => makers.map((make) => make(frame));
}

function aliasOf(site: Site, name: Name): Name {
  const alias = site.program.aliases.get(name.uri);
  return alias ? createName(name.local, alias.uri, alias.uri && alias.prefix) : name;
}

/** Elements that share their namespaces share the result's too, which tells a writer at once that nothing changes. */
function resultNamespacesOf({ element, inherited: { excludedNamespaces }, program }: Site): Namespaces {
  const known = program.resultNamespaces.get(element.namespaces);
  if (known?.excludedNamespaces === excludedNamespaces) return known.namespaces;
  let namespaces = Namespaces.NONE;
  for (const [prefix, uri] of element.namespaces.entries()) {
    if (excludedNamespaces.includes(uri)) continue;
    const binding = program.aliases.get(uri) ?? { prefix, uri };
    if (binding.uri !== '') namespaces = namespaces.with(binding.prefix, binding.uri);
  }
  program.resultNamespaces.set(element.namespaces, { excludedNamespaces, namespaces });
  return namespaces;
}
