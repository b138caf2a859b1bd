import { expressionOf } from '../compile/expressions.ts';
import type { Site } from '../compile/site.ts';
import { type Call, NONE } from '../runtime/frame.ts';
import { type Code, jump, RETURN } from '../runtime/step.ts';
import { checkSyntax, unexpectedChild } from '../syntax/check.ts';
import { childrenOf, countLeading, elementsAmong, isXslt } from '../syntax/content.ts';
import { errorAt } from '../syntax/origin.ts';
import { ELEMENTS, type ElementSyntax } from '../syntax/vocabulary.ts';
import { compileSorting } from './sort.ts';

/** Runs the content of `site` and goes on with `next` if its test is true; or else runs `otherwise`. */
function compileBranch(site: Site): (otherwise: Code) => Code {
  const test = expressionOf(site, 'test').boolean;
  const content = site.content();
  return (otherwise) => (next) => {
    const first = content(next);
    return { run: (frame) => (test(frame) ? first : undefined), next: otherwise(next), origin: site.at('test') };
  };
}

/** §9.1. */
export function compileIf(site: Site): Code {
  return compileBranch(site)((next) => next);
}

/** §9.2. */
export function compileChoose(choose: Site): Code {
  const branches: ((otherwise: Code) => Code)[] = [];
  let otherwise: Code | undefined;
  for (const child of childrenOf(choose.element, false)) {
    const isWhen = isXslt(child, 'when');
    if (child.kind === 'run' || otherwise || !(isWhen || isXslt(child, 'otherwise'))) {
      throw unexpectedChild(child, 'xsl:choose holds only xsl:when, and then one xsl:otherwise', ['when', 'otherwise']);
    }
    const site = choose.child(child);
    checkSyntax(site, ELEMENTS[child.name.local] as ElementSyntax);
    if (isWhen) branches.push(compileBranch(site));
    else otherwise = site.content();
  }
  if (branches.length === 0) throw errorAt(choose, 'xslt:misplaced', 'xsl:choose needs at least one xsl:when.');
  return (next) => branches.reduceRight((rest, branch) => branch(() => rest)(next), otherwise?.(next) ?? next);
}

/** §8. */
export function compileForEach(site: Site): Code {
  const children = site.children();
  const sortCount = countLeading(children, 'sort');
  const select = compileSorting(site, elementsAmong(children.slice(0, sortCount)), expressionOf(site, 'select').nodes);
  const content = site.content(children.slice(sortCount));
  return jump(site.at('select'), (next) => {
    const body = content(RETURN);
    const call: Call = { origin: site, parameters: NONE, visit: () => body };
    return (frame) => {
      const nodes = select(frame);
      if (nodes.length === 0) return next;
      const loop = frame.enter(call, next);
      loop.slots = frame.slots;
      return loop.visit(nodes);
    };
  });
}
