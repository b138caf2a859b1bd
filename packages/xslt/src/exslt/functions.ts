import { ActiveTagsError, type Node } from '@active-tags/xml';
import type { Context, Expression, Value, XPathFunction } from '@active-tags/xpath';
import type { Site } from '../compile/site.ts';
import { compileValue, compileWithParameters } from '../instructions/variables.ts';
import { execute } from '../runtime/execute.ts';
import type { Call, Frame } from '../runtime/frame.ts';
import { TextOutput } from '../runtime/output.ts';
import { Procedure } from '../runtime/procedure.ts';
import { type Code, jump, STOP, type Step, sequence, step } from '../runtime/step.ts';
import { checkSyntax } from '../syntax/check.ts';
import { elementsAmong, isXslt } from '../syntax/content.ts';
import { errorAt, type Origin } from '../syntax/origin.ts';
import { isWhitespace } from '../syntax/text.ts';
import { EXSLT } from '../syntax/vocabulary.ts';

/** A function takes this slot before any of its variables. */
const RESULT_SLOT = 0;

type Arguments = readonly Expression<Frame>[];

/** Takes the place of the result while a function runs, and holds the function's slots. */
class FunctionOutput extends TextOutput {
  slots: readonly Value[] = [];
}

/** `func:function`. */
export class StylesheetFunction implements XPathFunction<Frame> {
  readonly minArguments = 0;
  readonly maxArguments: number;
  readonly returns = 'any';
  readonly #procedure: Procedure;
  readonly #parameters: readonly string[];

  constructor(site: Site) {
    if (site.name('name').uri === '') {
      throw errorAt(
        site.at('name'),
        'xslt:invalid-name',
        `The name of a function needs a prefix, as in "my:${site.get('name')}".`,
      );
    }
    this.#procedure = new Procedure(site, (own) => {
      own.newSlot();
      return compileWithParameters(own);
    });
    this.#parameters = elementsAmong(site.children())
      .filter((child) => isXslt(child, 'param'))
      .map((child) => site.child(child).key('name'));
    this.maxArguments = this.#parameters.length;
  }

  /** A call from within an expression, which waits on the JavaScript stack. */
  compile(args: Arguments): (context: Context<Frame>) => Value {
    const start = this.#compileStart(this.#procedure.site, args);
    return (context) => {
      execute(context.host.transformation, start(context, STOP));
      return this.#finish(context.host);
    };
  }

  /** A call that is a step of its own, and so can nest as deep as templates can. It puts the result in `slot`. */
  compileAsSteps(origin: Origin, args: Arguments, slot: number): Code {
    const start = this.#compileStart(origin, args);
    return sequence(
      jump(origin, (next) => (frame) => start(frame, next)),
      step(origin, (frame) => {
        frame.slots[slot] = this.#finish(frame);
      }),
    );
  }

  #compileStart(origin: Origin, args: Arguments): (context: Context<Frame>, resume: Step) => Step {
    const call: Call = { origin, parameters: this.#parameters.slice(0, args.length), visit: () => STOP };
    return (context, resume) => {
      const values = args.map((argument) => argument.value(context));
      const { transformation } = context.host;
      const frame = transformation.frame.enter(call, resume);
      frame.node = context.node;
      frame.position = context.position;
      frame.size = context.size;
      frame.args = values;
      const first = this.#procedure.start(frame);
      const output = new FunctionOutput();
      output.slots = frame.slots;
      transformation.redirect(output);
      return first;
    };
  }

  #finish({ transformation }: Frame): Value {
    const { hasIgnoredNodes, value, slots } = transformation.restore<FunctionOutput>();
    if (!hasIgnoredNodes && isWhitespace(value)) return slots[RESULT_SLOT] ?? '';
    const { site } = this.#procedure;
    throw errorAt(
      site,
      'xslt:function',
      `${site.get('name')}() wrote to the result. A function answers with func:result.`,
    );
  }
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
