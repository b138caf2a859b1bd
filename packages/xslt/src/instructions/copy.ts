import type { Name } from '@active-tags/xml';
import { asString, isNodeSet } from '@active-tags/xpath';
import { expressionOf } from '../compile/expressions.ts';
import type { Site } from '../compile/site.ts';
import type { Frame } from '../runtime/frame.ts';
import { Fragment } from '../runtime/output.ts';
import { type Code, jump, step } from '../runtime/step.ts';
import { compileAttributeSets } from './attribute-sets.ts';

export function warnOfLateAttribute(frame: Frame, site: Site, name: Name): void {
  const message = `"${name.qualified}" is left out: an attribute or namespace must be added to an element, before its children.`;
  frame.transformation.warn(site, 'xslt:ignored-node', message);
}

/** §7.5. */
export function compileCopy(site: Site): Code {
  const sets = compileAttributeSets(site);
  const content = site.content();
  const end = step(site, (frame) => {
    if (frame.node.kind === 'element') frame.transformation.output.endElement();
  });
  return jump(site, (next) => {
    const inDocument = content(end(next));
    const inElement = sets(inDocument);
    return (frame) => {
      const { node } = frame;
      const { output } = frame.transformation;
      if (node.kind === 'element') {
        output.startElement(node.name, node.namespaces);
        return inElement;
      }
      if (node.kind === 'document') return inDocument;
      if (!output.copy(node)) warnOfLateAttribute(frame, site, node.name);
      return next;
    };
  });
}

/** §11.3. */
export function compileCopyOf(site: Site): Code {
  const select = expressionOf(site, 'select').value;
  return step(site.at('select'), (frame) => {
    const value = select(frame);
    const { output } = frame.transformation;
    if (isNodeSet(value)) {
      for (const node of value) if (!output.copy(node)) warnOfLateAttribute(frame, site, node.name);
    } else if (value instanceof Fragment) {
      value.copyTo(output);
    } else {
      output.text(asString(value));
    }
  });
}
