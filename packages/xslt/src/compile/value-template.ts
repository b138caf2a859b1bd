import type { Frame } from '../runtime/frame.ts';
import { errorAt } from '../syntax/origin.ts';
import { expressionOf } from './expressions.ts';
import type { Site } from './site.ts';

/** A string that is either known when the stylesheet is compiled, or computed. */
export type Text = string | ((frame: Frame) => string);

export function evaluatorOf(text: Text): (frame: Frame) => string {
  return typeof text === 'string' ? () => text : text;
}

export function concatenate(texts: readonly Text[]): Text {
  const parts = texts.filter((text) => text !== '');
  if (parts.every((part) => typeof part === 'string')) return parts.join('');
  if (parts.length === 1) return parts[0] as Text;
  return (frame) => {
    let result = '';
    for (const part of parts) result += typeof part === 'string' ? part : part(frame);
    return result;
  };
}

/** Compiles an attribute value template (§7.6.2). */
export function valueTemplateOf(site: Site, attribute: string, source: string = site.get(attribute) ?? ''): Text {
  if (!source.includes('{') && !source.includes('}')) return source;
  const parts: Text[] = [];
  for (const { 0: token, 1: expression, index } of source.matchAll(
    /\{\{|\}\}|\{((?:[^}'"]|'[^']*'|"[^"]*")*)\}|[^{}]+|./gs,
  )) {
    if (expression !== undefined) {
      parts.push(expressionOf(site, attribute, expression, index + 1).string);
    } else if (token === '{' || token === '}') {
      const found = token === '{' ? 'This "{" starts an expression that no "}" ends' : 'This "}" ends no expression';
      throw errorAt(
        site.at(attribute),
        'xslt:value-template',
        `${found}. For a brace itself, write "${token}${token}".`,
        index,
      );
    } else {
      parts.push(token === '{{' || token === '}}' ? token.charAt(0) : token);
    }
  }
  return concatenate(parts);
}

/**
 * Makes something of several optional value templates, such as a collator of `lang` and `case-order`.
 * When none holds an expression it is made once, at compile time.
 */
export function settingsOf<Attribute extends string, Settings>(
  site: Site,
  attributes: readonly Attribute[],
  make: (values: Partial<Record<Attribute, string>>) => Settings,
): (frame: Frame) => Settings {
  const present = attributes.filter((name) => site.get(name) !== undefined);
  const texts = present.map((name) => valueTemplateOf(site, name));
  let values: readonly string[] | undefined;
  let settings: Settings;
  const settle = (latest: readonly string[]): Settings => {
    if (!values?.every((value, index) => value === latest[index])) {
      settings = make(
        Object.fromEntries(present.map((name, index) => [name, latest[index]])) as Record<Attribute, string>,
      );
      values = latest;
    }
    return settings;
  };
  if (texts.every((text) => typeof text === 'string')) {
    const fixed = settle(texts);
    return () => fixed;
  }
  const evaluators = texts.map(evaluatorOf);
  return (frame) => settle(evaluators.map((evaluate) => evaluate(frame)));
}
