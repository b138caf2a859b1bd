import { ActiveTagsError, placeOf } from '@active-tags/xml';
import { isStackOverflow, locate, type Origin, placeOfOrigin } from '../syntax/origin.ts';
import type { Frame } from './frame.ts';
import type { Step } from './step.ts';
import type { Transformation } from './transformation.ts';

const LONGEST_TRACE = 50;

/** Runs steps, from `first` in the running frame, until a frame returns to `STOP`. */
export function execute(transformation: Transformation, first: Step): void {
  const isOutermost = transformation.frame.depth === 1;
  let step: Step | undefined = first;
  try {
    while (step !== undefined) step = step.run(transformation.frame) ?? step.next;
  } catch (error) {
    // Loops nest when an expression calls a function or reads a global variable. The innermost knows most, but when
    // the stack is full only the outermost has room to work.
    const overflowed = isStackOverflow(error);
    if (error === transformation.failure || (overflowed && !isOutermost)) throw error;
    const { frame } = transformation;
    transformation.failure = overflowed
      ? describe(frame.endlessRecursion(), frame)
      : describe(error, frame, step?.origin);
    throw transformation.failure;
  }
}

/** Adds the place in the stylesheet, the place in the input and the chain of templates. */
function describe(thrown: unknown, frame: Frame, origin: Origin = frame.call.origin): unknown {
  const error = translate(thrown);
  if (!(error instanceof ActiveTagsError)) return error;
  locate(error, origin);
  const input = error.input ?? placeOf(frame.node);
  if (input.line || error.input) error.input = input;

  const trace = [];
  let position: Origin | undefined = origin;
  for (const { procedure, calledFrom } of frame.chain()) {
    if (!procedure) continue;
    const isInside = position && isWithin(position, procedure.site);
    trace.push({ label: procedure.label, place: placeOfOrigin(position && isInside ? position : procedure.site) });
    if (trace.length === LONGEST_TRACE) break;
    position = calledFrom;
  }
  error.trace.push(...trace);
  return error;
}

function isWithin(inner: Origin, outer: Origin): boolean {
  let node = inner.element.parent;
  while (node && node !== outer.element) node = node.parent;
  return node !== undefined;
}

function translate(error: unknown): unknown {
  if (error instanceof RangeError && /string length/.test(error.message)) {
    return new ActiveTagsError(
      'xslt:limit',
      'A string grew longer than JavaScript allows. Look for a recursion that does not end.',
    );
  }
  return error;
}
