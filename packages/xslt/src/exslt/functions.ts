import { ActiveTagsError, type Node } from '@active-tags/xml';
import type { Value } from '@active-tags/xpath';
import type { Site } from '../compile/site.ts';
import { compileValue, compileWithParameters } from '../instructions/variables.ts';
import { execute } from '../runtime/execute.ts';
import type { Call } from '../runtime/frame.ts';
import { TextOutput } from '../runtime/output.ts';
import { Procedure } from '../runtime/procedure.ts';
import { type Code, STOP, sequence, step } from '../runtime/step.ts';
import { checkSyntax } from '../syntax/check.ts';
import { elementsAmong, isXslt } from '../syntax/content.ts';
import { errorAt } from '../syntax/origin.ts';
import { isWhitespace } from '../syntax/text.ts';
import { EXSLT } from '../syntax/vocabulary.ts';

/** A function takes this slot before any of its variables. */
const RESULT_SLOT = 0;

/** `func:function`. `name` is its expanded name. */
export function declareFunction(site: Site, name: string): void {
  if (!name.startsWith('{')) {
    throw errorAt(site.at('name'), 'xslt:invalid-name', `The name of a function needs a prefix, as in "my:${name}".`);
  }
  const procedure = new Procedure(site, (own) => {
    own.newSlot();
    return compileWithParameters(own);
  });
  const parameters = elementsAmong(site.children())
    .filter((child) => isXslt(child, 'param'))
    .map((child) => site.child(child).key('name'));

  site.program.functions.set(name, {
    minArguments: 0,
    maxArguments: parameters.length,
    returns: 'any',
    compile(args) {
      const call: Call = { origin: site, parameters: parameters.slice(0, args.length), visit: () => STOP };
      return (context): Value => {
        const values = args.map((argument) => argument.value(context));
        const { transformation } = context.host;
        const frame = transformation.frame.enter(call, STOP);
        frame.node = context.node;
        frame.position = context.position;
        frame.size = context.size;
        frame.args = values;
        transformation.redirect(new TextOutput());
        execute(transformation, procedure.start(frame));
        const written = transformation.restore<TextOutput>();
        if (written.hasIgnoredNodes || !isWhitespace(written.value)) {
          throw errorAt(
            site,
            'xslt:function',
            `${site.get('name')}() wrote to the result. A function answers with func:result.`,
          );
        }
        return frame.slots[RESULT_SLOT] ?? '';
      };
    },
  });
}

/** `func:result`. */
export function compileResult(site: Site): Code {
  checkSyntax(site, { optional: ['select'] });
  let owner: Node | undefined = site.element.parent;
  while (owner && owner.name.uri !== EXSLT.functions && !isBinding(owner)) owner = owner.parent;
  if (owner?.name.local !== 'function') {
    throw errorAt(
      site,
      'xslt:misplaced',
      'func:result belongs in func:function, outside any variable or other result.',
    );
  }
  const { prepare, take, origin } = compileValue(site);
  return sequence(
    prepare,
    step(origin, (frame) => {
      const value = take(frame);
      if (frame.slots[RESULT_SLOT] !== undefined) {
        throw new ActiveTagsError('xslt:function', 'The function already has a result: only one func:result may run.');
      }
      frame.slots[RESULT_SLOT] = value;
    }),
  );
}

function isBinding(element: Node): boolean {
  return isXslt(element, 'variable') || isXslt(element, 'param') || isXslt(element, 'with-param');
}
