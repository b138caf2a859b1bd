import {
  ActiveTagsError,
  type Attribute,
  type ContentWriter,
  checkCharacters,
  Namespaces,
  type Node,
  textSections,
} from '@active-tags/xml';
import type { Reader } from '../contract/argument.ts';
import { isPending } from '../flow/suspension.ts';
import { addContent } from '../run/content.ts';
import type { Step } from '../run/context.ts';
import { isForeign } from './attributes.ts';
import { compileTemplate, type Piece, type Site, toOperand } from './operands.ts';
import { XSLT_NAMESPACE } from './standard.ts';

export function strayLiteralMessage({ name: { qualified, uri } }: Site): string {
  const advice = uri
    ? `No module is loaded for its namespace, ${uri}: is one missing, or the namespace misspelt?`
    : 'It is in no namespace: put it inside xcl:document, or give it the prefix of its module.';
  return `<${qualified}> is a literal, but nothing is being built here. ${advice}`;
}

export function compileLiteral(site: Site): Step {
  const { name, content } = site;
  const namespaces = resultNamespaces(site);
  const attributes = compileAttributes(site);
  return (context) => {
    const { writer } = context;
    if (!writer) throw new ActiveTagsError('core:stray-literal', strayLiteralMessage(site));
    writer.startElement(name, namespaces, attributes(context));
    // Not `after`: this runs for each element written, and would make a closure each time.
    const outcome = content(context);
    return isPending(outcome) ? outcome.then(() => writer.endElement()) : writer.endElement();
  };
}

/** The namespaces in scope, without those that only serve the sheet. */
function resultNamespaces({ element, compilation }: Site): Namespaces {
  return element.namespaces
    .entries()
    .filter(([, uri]) => !compilation.registry.isActive(uri) && uri !== XSLT_NAMESPACE)
    .reduce((namespaces, [prefix, uri]) => namespaces.with(prefix, uri), Namespaces.NONE);
}

function compileAttributes(site: Site): Reader<readonly Attribute[]> {
  const readers = site.element
    .attributeNodes()
    .filter((node) => !isForeign(site, node))
    .map((node): Reader<Attribute> => {
      const { name } = node;
      const { constant, expression } = toOperand(compileTemplate(site, node, node.stringValue) ?? []);
      if (constant === undefined) return (context) => ({ name, value: checkCharacters(expression.string(context)) });
      const attribute = { name, value: constant };
      return () => attribute;
    });
  return (context) => readers.map((read) => read(context));
}

/** Text that comments may have split into several nodes. CDATA sections are not scanned for expressions. */
export function compileText(site: Site, nodes: readonly Node[]): Step {
  const pieces = nodes.flatMap((node) => {
    let end = 0;
    return textSections(node).flatMap(({ kind, value }): Piece[] => {
      end += value.length;
      return kind === 'text' ? (compileTemplate(site, node, value, end - value.length) ?? []) : [value];
    });
  });
  return building((writer, context) => {
    for (const piece of pieces) {
      if (typeof piece === 'string') writer.text(piece);
      else addContent(writer, piece.value(context));
    }
  });
}

export function compileInstruction({ name, stringValue }: Node): Step {
  return building((writer) => writer.processingInstruction(name.local, stringValue));
}

/** A step that is dropped where nothing is being built. */
function building(add: (writer: ContentWriter, context: Parameters<Step>[0]) => void): Step {
  return (context) => context.writer && add(context.writer, context);
}
