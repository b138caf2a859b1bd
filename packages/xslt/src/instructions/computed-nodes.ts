import { createName, isNCName, type Name, splitQName, XML_NAMESPACE, XMLNS_NAMESPACE } from '@active-tags/xml';
import type { Site } from '../compile/site.ts';
import { evaluatorOf, settingsOf, valueTemplateOf } from '../compile/value-template.ts';
import type { Frame } from '../runtime/frame.ts';
import { type Code, sequence, step } from '../runtime/step.ts';
import { quote } from '../syntax/text.ts';
import { compileAttributeSets } from './attribute-sets.ts';
import { warnOfLateAttribute } from './copy.ts';
import { compileStringContent } from './text.ts';

/** Gives the name, or else warns of why there is none. `recovery` says what happens then. */
function compileName(site: Site, isElement: boolean, recovery: string): (frame: Frame) => Name | undefined {
  const resolve = settingsOf(site, ['name', 'namespace'], ({ name = '', namespace }): Name | string => {
    const parts = splitQName(name);
    if (!parts) return `${quote(name)} is not a name that XML allows`;
    const [prefix, local] = parts;
    if (!isElement && name === 'xmlns') return 'An attribute cannot be named "xmlns"';
    const uri = namespace ?? (prefix || isElement ? site.element.namespaces.lookup(prefix) : '');
    if (uri === undefined) return `The prefix of "${name}" is not declared`;
    if (uri === XMLNS_NAMESPACE) return `The namespace "${uri}" is reserved`;
    if (uri === XML_NAMESPACE) return createName(local, uri, 'xml');
    return createName(local, uri, uri === '' || prefix === 'xmlns' || prefix === 'xml' ? '' : prefix);
  });
  return (frame) => {
    const name = resolve(frame);
    if (typeof name !== 'string') return name;
    frame.transformation.warn(site.at('name'), 'xslt:invalid-name', `${name}, so ${recovery}.`);
    return undefined;
  };
}

/** §7.1.2. */
export function compileElement(site: Site): Code {
  const nameOf = compileName(site, true, 'only the content of the element is written');
  const wasStarted = site.newSlot();
  return sequence(
    step(site.at('name'), (frame) => {
      const name = nameOf(frame);
      const { output } = frame.transformation;
      frame.slots[wasStarted] = name !== undefined;
      // Without a start tag of their own, the attributes must not reach the parent's.
      if (name) output.startElement(name);
      else output.flush();
    }),
    compileAttributeSets(site),
    site.content(),
    step(site, (frame) => {
      if (frame.slots[wasStarted]) frame.transformation.output.endElement();
    }),
  );
}

/** §7.1.3. */
export function compileAttribute(site: Site): Code {
  const nameOf = compileName(site, false, 'the attribute is left out');
  const { prepare, take } = compileStringContent(site);
  return sequence(
    prepare,
    step(site.at('name'), (frame) => {
      const value = take(frame);
      const name = nameOf(frame);
      if (name && !frame.transformation.output.attribute(name, value)) warnOfLateAttribute(frame, site, name);
    }),
  );
}

/** §7.3. */
export function compileProcessingInstruction(site: Site): Code {
  const targetOf = evaluatorOf(valueTemplateOf(site, 'name'));
  const { prepare, take } = compileStringContent(site);
  return sequence(
    prepare,
    step(site.at('name'), (frame) => {
      const data = take(frame).replace(/^[ \t\r\n]+/, '');
      const target = targetOf(frame);
      if (isNCName(target) && target.toLowerCase() !== 'xml') {
        frame.transformation.output.processingInstruction(target, data);
      } else {
        const message = `${quote(target)} cannot be the name of a processing instruction, so it is left out.`;
        frame.transformation.warn(site.at('name'), 'xslt:invalid-name', message);
      }
    }),
  );
}
