// XInclude §3: the syntax of xi:include.
import { ActiveTagsError, type TreeNode } from '@active-tags/xml';

export const XINCLUDE_NAMESPACE = 'http://www.w3.org/2001/XInclude';

export interface Instruction {
  /** Empty for the including document itself. */
  readonly href: string;
  readonly isText: boolean;
  readonly pointer: string | undefined;
  readonly encoding: string | undefined;
  readonly fallback: TreeNode | undefined;
}

export const malformed = (message: string): ActiveTagsError => new ActiveTagsError('xcl:include', message);

export function readInstruction(element: TreeNode): Instruction {
  const tag = `<${element.name.qualified}>`;
  const href = element.attribute('href') ?? '';
  const parse = element.attribute('parse') ?? 'xml';
  const pointer = element.attribute('xpointer');
  if (parse !== 'xml' && parse !== 'text') throw malformed(`"parse" on ${tag} is "xml" or "text", not "${parse}".`);
  if (parse === 'text' && pointer !== undefined) throw malformed(`${tag} cannot have "xpointer" with parse="text".`);
  if (parse === 'xml' && href === '' && pointer === undefined) throw malformed(`${tag} needs "href" or "xpointer".`);
  if (href.includes('#')) {
    throw malformed(`"${href}" has a fragment. Put it in the attribute "xpointer", or write %23 for a "#" in a name.`);
  }
  if (/%(?![\da-f]{2})/i.test(href)) throw malformed(`"${href}" is not a URI. Write %25 for a "%" in a name.`);
  for (const header of ['accept', 'accept-language']) {
    if (/[^ -~]/.test(element.attribute(header) ?? '')) throw malformed(`"${header}" can hold only printable ASCII.`);
  }
  const [fallback, ...others] = element.children().filter(({ name }) => name.uri === XINCLUDE_NAMESPACE);
  const misplaced = fallback?.name.local === 'fallback' ? others[0] : fallback;
  if (misplaced) throw malformed(`${tag} can hold one fallback, so <${misplaced.name.qualified}> cannot stand in it.`);
  return { href, isText: parse === 'text', pointer, encoding: element.attribute('encoding'), fallback };
}
