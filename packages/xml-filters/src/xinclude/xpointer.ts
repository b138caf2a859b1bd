// The XPointer Framework, with the element(), xmlns() and xpointer() schemes. The last takes plain XPath.
import {
  ActiveTagsError,
  isNCName,
  NCNAME_SOURCE,
  type Node,
  type TreeDocument,
  type TreeNode,
} from '@active-tags/xml';
import { evaluate, isNodeSet } from '@active-tags/xpath';

interface Part {
  readonly scheme: string;
  readonly data: string;
}

const fault = (pointer: string, what: string): ActiveTagsError =>
  new ActiveTagsError('xcl:include-pointer', `The pointer "${pointer}" ${what}`);

/** The nodes of the first part that selects any. */
export function selectByPointer(pointer: string, document: TreeDocument): readonly Node[] {
  const namespaces: Record<string, string> = Object.create(null);
  const parts = isNCName(pointer) ? [{ scheme: 'element', data: pointer }] : splitParts(pointer);
  let reason = isNCName(pointer) ? 'No element has it as its xml:id, or in an attribute that the DTD makes an ID.' : '';
  for (const { scheme, data } of parts) {
    let nodes: readonly Node[] = [];
    if (scheme === 'element') nodes = selectElement(pointer, data, document);
    else if (scheme === 'xmlns') {
      const [, prefix, uri] = /^\s*([^\s=]+)\s*=\s*(.*)$/s.exec(data) ?? [];
      if (prefix && uri) namespaces[prefix] = uri;
    } else if (scheme === 'xpointer' || scheme === 'xpath1') {
      try {
        const value = evaluate(data, document, { namespaces });
        if (isNodeSet(value)) nodes = value;
        else reason = 'Its expression gives no nodes.';
      } catch (error) {
        if (!(error instanceof ActiveTagsError)) throw error;
        reason = error.message;
      }
    } else reason = `The scheme ${scheme}() is not supported: use element() or xpointer().`;
    if (nodes.length > 0) return nodes;
  }
  throw fault(pointer, `selects nothing in ${document.uri ?? 'the document'}. ${reason}`.trim());
}

/** XPointer Framework §3.1. */
function splitParts(pointer: string): Part[] {
  const parts: Part[] = [];
  const start = new RegExp(`\\s*((?:${NCNAME_SOURCE}:)?${NCNAME_SOURCE})\\(`, 'uy');
  do {
    const scheme = start.exec(pointer)?.[1];
    if (scheme === undefined) throw fault(pointer, 'is neither an ID nor a list of parts such as element(/1/2).');
    let [data, index] = ['', start.lastIndex];
    for (let depth = 1; ; index++) {
      let character = pointer[index];
      if (character === undefined) throw fault(pointer, 'lacks a closing parenthesis.');
      if (character === '(') depth++;
      else if (character === ')' && --depth === 0) break;
      else if (character === '^') {
        character = pointer[++index] ?? '';
        if (!/[()^]/.test(character)) throw fault(pointer, 'has a "^" that escapes no "(", ")" or "^".');
      }
      data += character;
    }
    parts.push({ scheme, data });
    start.lastIndex = index + 1;
  } while (start.lastIndex < pointer.trimEnd().length);
  return parts;
}

function selectElement(pointer: string, data: string, document: TreeDocument): TreeNode[] {
  const [id = '', ...steps] = data.split('/');
  if (!(id ? isNCName(id) : steps.length > 0) || !steps.every((step) => /^[1-9]\d*$/.test(step))) {
    throw fault(pointer, 'is malformed: element() takes an ID, positions such as /1/2, or both.');
  }
  let node = id ? document.elementById(id) : document;
  for (const step of steps) {
    let left = Number(step);
    for (node = node?.firstChild; node && (node.kind !== 'element' || --left > 0); ) node = node.nextSibling;
  }
  return node ? [node] : [];
}
