import { ActiveTagsError } from '@active-tags/xml';
import type { Value } from '@active-tags/xpath';
import { compileBinding } from '../instructions/variables.ts';
import { execute } from '../runtime/execute.ts';
import { type Frame, NONE } from '../runtime/frame.ts';
import { Procedure } from '../runtime/procedure.ts';
import { STOP } from '../runtime/step.ts';
import type { Transformation } from '../runtime/transformation.ts';
import type { Site } from './site.ts';

const variablesBeingComputed = (): Set<GlobalVariable> => new Set();

/** A top-level variable or parameter (§11.4). It is computed when it is first read. */
export class GlobalVariable {
  /** Where a run keeps its value. */
  readonly index: number;
  readonly site: Site;
  readonly read: (frame: Frame) => Value;
  readonly #name: string;
  readonly #procedure: Procedure;

  constructor(site: Site, name: string, index: number) {
    this.index = index;
    this.site = site;
    this.#name = name;
    this.#procedure = new Procedure(site, (own) => compileBinding(own, own.newSlot()));
    this.read = ({ transformation }) => {
      const { globals } = transformation;
      globals[index] ??= this.#compute(transformation);
      return globals[index];
    };
  }

  #compute(transformation: Transformation): Value {
    const { params } = transformation.options;
    const given =
      this.site.element.name.local === 'param' && params && Object.hasOwn(params, this.#name)
        ? params[this.#name]
        : undefined;
    if (given !== undefined && given !== null) return given;

    const procedure = this.#procedure;
    const pending = transformation.state(variablesBeingComputed);
    if (pending.has(this)) {
      throw new ActiveTagsError('xslt:circular', `The value of $${procedure.site.get('name')} depends on itself.`);
    }
    pending.add(this);
    const frame = transformation.frame.enter({ origin: procedure.site, parameters: NONE, visit: () => STOP }, STOP);
    frame.node = transformation.source;
    frame.position = frame.size = 1;
    execute(transformation, procedure.start(frame));
    pending.delete(this);
    return frame.slots[0] as Value;
  }
}
