import { ActiveTagsError, type Awaitable, type Context, isPending, Slot, Suspension } from '@active-tags/core';
import type { ContentWriter } from '@active-tags/xml';
import type { Channels } from './channels.ts';

export interface Failure {
  readonly error: unknown;
}

/** What a running rule asks of its filter. */
export interface RuleHost {
  readonly channels: Channels;
  /** Whether the filter is failing, whatever its rules catch. */
  readonly isDoomed: boolean;
  /** Each of these acts on the node whose rule is running. */
  normalize(isOn: boolean | undefined): void;
  copyLeaf(writer: ContentWriter, isDefaultRule: boolean): void;
  descend(writer: ContentWriter, copiesNode: boolean): void;
  /** Adds the place of that node to an error. */
  locate(error: unknown): unknown;
}

export const activationSlot: Slot<Activation> = new Slot();

/** One run of a rule on a node. It is `parked` from `xcl:apply-rules` until the last child is filtered. */
export class Activation {
  readonly host: RuleHost;
  /** Where it forwards to by default. */
  readonly destination: ContentWriter;
  /** Whether this rule or one above may catch a failure, and go on with what is being built. */
  readonly isProtected: boolean;
  state: 'running' | 'parked' | 'done' = 'running';
  /** False when a guard such as `xcl:if` skipped the rule. */
  applies = true;
  failure: Failure | undefined = undefined;
  readonly #isOnLeaf: boolean;
  #hasAppliedRules = false;
  #suspension: Suspension | undefined = undefined;
  #wake: (() => void) | undefined = undefined;

  constructor(host: RuleHost, destination: ContentWriter, isOnLeaf: boolean, isProtected: boolean) {
    this.host = host;
    this.destination = destination;
    this.isProtected = isProtected;
    this.#isOnLeaf = isOnLeaf;
  }

  /** That of the rule in which a tag runs. */
  static around(context: Context): Activation {
    const activation = context.get(activationSlot);
    if (!activation) throw new ActiveTagsError('xcl:outside-rule', 'This tag can run only inside an xcl:rule.');
    if (activation.host.isDoomed) throw new ActiveTagsError('xcl:outside-rule', 'The filter has failed.');
    if (activation.state === 'running') return activation;
    throw new ActiveTagsError(
      'xcl:outside-rule',
      'The rule of this tag is no longer running. A stream that a rule builds must be consumed in that rule.',
    );
  }

  /** Runs the rule as far as it goes without waiting. */
  start(context: Context, rule: (context: Context) => Awaitable<unknown>): void {
    let outcome: Awaitable<unknown>;
    try {
      outcome = context.provide(activationSlot, this).call(rule, SEES_LOCALS);
    } catch (error) {
      this.#end(undefined, { error });
      return;
    }
    if (!isPending(outcome)) this.#end(outcome, undefined);
    else {
      outcome.then(
        (value) => this.#end(value, undefined),
        (error) => this.#end(undefined, { error }),
      );
    }
  }

  /** Filters the children into `writer`. With `copiesNode`, that is the default rule. */
  applyRules(writer: ContentWriter, copiesNode: boolean): Awaitable<void> {
    if (this.#hasAppliedRules && !(this.#isOnLeaf && copiesNode)) {
      throw new ActiveTagsError(
        'xcl:applied-twice',
        'A rule can filter the children only once, with xcl:apply-rules or an empty xcl:forward. ' +
          'To send them to several places, name all the channels in one xcl:forward.',
      );
    }
    this.#hasAppliedRules ||= !(this.#isOnLeaf && copiesNode);
    if (this.#isOnLeaf) return this.host.copyLeaf(writer, copiesNode);
    this.host.descend(writer, copiesNode);
    this.#suspension = new Suspension();
    this.state = 'parked';
    this.#wake?.();
    return this.#suspension;
  }

  /** Runs the rest of a parked rule, as far as it goes without waiting. */
  resume(failure: Failure | undefined): void {
    this.state = 'running';
    if (failure) this.#suspension?.fail(failure.error);
    else this.#suspension?.resume();
  }

  /** Waits until a running rule is parked or done. */
  nextState(): Promise<void> {
    return new Promise((resolve) => {
      this.#wake = resolve;
    });
  }

  #end(outcome: unknown, failure: Failure | undefined): void {
    this.state = 'done';
    this.applies = outcome !== false;
    this.failure = failure;
    this.#wake?.();
  }
}

const SEES_LOCALS = { seesLocals: true };
