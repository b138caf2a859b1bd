import { expressionOf } from '../compile/expressions.ts';
import type { Site } from '../compile/site.ts';
import { concatenate, evaluatorOf, type Text } from '../compile/value-template.ts';
import { TextOutput } from '../runtime/output.ts';
import { type Code, NOTHING, sequence, step } from '../runtime/step.ts';
import { checkSyntax, checkYesOrNo, unexpectedChild } from '../syntax/check.ts';
import { type Child, childrenOf, isXslt } from '../syntax/content.ts';
import { locate, type Origin } from '../syntax/origin.ts';
import { ELEMENTS, type ElementSyntax } from '../syntax/vocabulary.ts';
import type { Operand } from './variables.ts';

export function writeText(origin: Origin, text: string): Code {
  return text === '' ? NOTHING : step(origin, (frame) => frame.transformation.output.text(text));
}

function isRaw(site: Site): boolean {
  return checkYesOrNo(site, 'disable-output-escaping', site.get('disable-output-escaping')) ?? false;
}

function textOf(site: Site): string {
  let text = '';
  for (const child of childrenOf(site.element, true)) {
    if (child.kind !== 'run') throw unexpectedChild(child, 'xsl:text holds only text');
    text += child.text;
  }
  return text;
}

/** §7.2. */
export function compileText(site: Site): Code {
  const text = textOf(site);
  return isRaw(site) ? step(site, (frame) => frame.transformation.output.rawText(text)) : writeText(site, text);
}

/** §7.6.1. */
export function compileValueOf(site: Site): Code {
  const select = expressionOf(site, 'select').string;
  return step(
    site.at('select'),
    isRaw(site)
      ? (frame) => frame.transformation.output.rawText(select(frame))
      : (frame) => frame.transformation.output.text(select(frame)),
  );
}

/** §7.4. */
export function compileComment(site: Site): Code {
  const { prepare, take, origin } = compileStringContent(site);
  return sequence(
    prepare,
    step(origin, (frame) => {
      const text = take(frame);
      frame.transformation.output.comment(text);
    }),
  );
}

/** The content of an attribute, comment or processing instruction, which may make only text. */
export function compileStringContent(site: Site): Operand<string> {
  const children = site.children();
  if (children.every((child) => child.kind === 'run' || isXslt(child, 'text') || isXslt(child, 'value-of'))) {
    const text = concatenate(children.map((child) => compilePlainText(site, child)));
    return { prepare: NOTHING, take: evaluatorOf(text), origin: site };
  }
  return {
    prepare: sequence(
      step(site, (frame) => frame.transformation.redirect(new TextOutput())),
      site.content(children),
    ),
    take({ transformation }) {
      const { value, hasIgnoredNodes } = transformation.restore<TextOutput>();
      if (hasIgnoredNodes) {
        const message = `The content of ${site.element.name.qualified} may make only text, so other nodes were left out.`;
        transformation.warn(site, 'xslt:ignored-node', message);
      }
      return value;
    },
    origin: site,
  };
}

function compilePlainText(parent: Site, child: Child): Text {
  if (child.kind === 'run') return child.text;
  const site = parent.child(child);
  checkSyntax(site, ELEMENTS[child.name.local] as ElementSyntax);
  if (child.name.local === 'text') return textOf(site);
  const select = expressionOf(site, 'select').string;
  return (frame) => {
    try {
      return select(frame);
    } catch (error) {
      throw locate(error, site.at('select'));
    }
  };
}
