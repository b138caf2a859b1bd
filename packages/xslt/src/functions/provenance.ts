import { expandedName, type Node, TreeNode } from '@active-tags/xml';
import { parseExpression, partsOf, type Syntax } from '@active-tags/xpath';
import type { Site } from '../compile/site.ts';
import type { Transformation } from '../runtime/transformation.ts';
import { resolveName } from '../syntax/names.ts';

// A string does not remember where it came from. So, when the source may not name files, a computed reference counts
// as the source's unless one of these two tests clears it.

/** Whether the stylesheet holds the reference as it stands, or the caller passed it. */
export function isSpelledOut(reference: string, { program, options }: Transformation): boolean {
  const isIn = (root: Node) =>
    root instanceof TreeNode &&
    ["''", '""', '><'].some(([open, close]) => root.sourceText?.includes(open + reference + close));
  return Object.values(options.params ?? {}).includes(reference) || [...program.moduleRoots].some(isIn);
}

/** Whether each call of `document()` in an expression makes its reference of literals and global parameters alone. */
export function hasOnlyFixedReferences(source: string | undefined, site: Site): boolean {
  const check = (syntax: Syntax): boolean => {
    const isReferenceFixed =
      syntax.type !== 'call' || syntax.name !== 'document' || isFixed(syntax.operands[0] as Syntax, site, []);
    return isReferenceFixed && partsOf(syntax).every(check);
  };
  return source !== undefined && check(parseExpression(source));
}

/** `open` are the variables being looked into, since global ones may form a cycle. */
function isFixed(syntax: Syntax, site: Site, open: readonly Site[]): boolean {
  if (syntax.type === 'path' || syntax.type === 'filter') return false;
  if (
    syntax.type === 'call' &&
    (syntax.operands.length === 0 || !/^(concat|sub|string|translate|normalize)[\w-]*$/.test(syntax.name))
  )
    return false;
  if (syntax.type !== 'variable') return partsOf(syntax).every((part) => isFixed(part, site, open));

  const name = expandedName(resolveName(syntax.name, site.element.namespaces));
  const local = site.findVariable(name)?.site;
  const declaration = local ?? site.program.globals.get(name)?.site;
  if (!declaration || local?.element.name.local === 'param' || open.includes(declaration)) return false;
  const select = declaration.get('select');
  if (select === undefined) return declaration.children().every((child) => child.kind === 'run');
  return isFixed(parseExpression(select), declaration, [...open, declaration]);
}
