import { ActiveTagsError, type Context, isPending } from '@active-tags/core';
import { type ContentWriter, type Doctype, type Locator, NO_ATTRIBUTES, type TreeNode } from '@active-tags/xml';
import { type Counts, countsSlot } from '../analysis/pattern.ts';
import { Activation, type Failure, type RuleHost } from './activation.ts';
import type { Channels } from './channels.ts';
import { describe, Frame } from './frame.ts';
import type { Outlet } from './outlet.ts';
import type { Check, Rule, RuleSet } from './rule-set.ts';
import { mergeTextChildren, type TextJoiner } from './text-nodes.ts';

export interface DispatcherOptions {
  readonly rules: RuleSet;
  /** The filter's own, from which that of each rule is derived. */
  readonly context: Context;
  readonly channels: Channels;
  readonly outlet: Outlet;
  /** Set when text nodes lie side by side. */
  readonly joiner: TextJoiner | undefined;
  readonly normalizes: boolean;
}

/** What the dispatcher asks of a stream. */
export interface Feed {
  readonly locator: Locator;
  /** Builds the content of the open element, then calls `select` again. */
  keepContent(frame: Frame): void;
  /** Drops what is left of the innermost open element. */
  skipRest(): void;
}

const STEPS_BETWEEN_DRAINS = 256;

/**
 * Chooses and runs the rule for each node. It is the one meaning of a filter: nodes come from a stream or from a tree,
 * or from a tree kept of part of a stream. Its stack is a chain of frames, so any depth is fine.
 */
export class Dispatcher implements RuleHost {
  readonly channels: Channels;
  readonly rules: RuleSet;
  top: Frame | undefined = undefined;
  feed: Feed | undefined = undefined;
  readonly #context: Context;
  readonly #outlet: Outlet;
  readonly #joiner: TextJoiner | undefined;
  readonly #normalizes: boolean;
  readonly #counts: Counts = new Map();
  /** Set while frames are given up, until a rule catches it. */
  #failure: Failure | undefined = undefined;
  /** A failure that no rule can recover from. */
  #fatal: Failure | undefined = undefined;
  #lastLocated: unknown = undefined;
  #steps = 0;

  constructor({ rules, context, channels, outlet, joiner, normalizes }: DispatcherOptions) {
    this.rules = rules;
    this.channels = channels;
    this.#context = context.provide(countsSlot, this.#counts);
    this.#outlet = outlet;
    this.#joiner = joiner;
    this.#normalizes = normalizes;
    outlet.source = () => {
      const { top, feed } = this;
      return feed && (!top || (top.isOpen && top.activation?.state !== 'running')) ? feed.locator : top;
    };
  }

  get isDoomed(): boolean {
    return this.#fatal !== undefined;
  }

  get keepsTextApart(): boolean {
    return this.#joiner !== undefined;
  }

  /** Starts on a node. Call `advance` next. */
  enter(frame: Frame, checks: readonly Check[]): void {
    this.#joiner?.cut();
    if (frame.outer && frame.kind !== 'attribute') frame.position = ++frame.outer.childrenSeen;
    this.top = frame;
    this.select(frame, checks);
  }

  /** Starts the first rule that matches, unless the node's content must be read first. */
  select(frame: Frame, checks: readonly Check[] = this.rules.checks[frame.kind].for(frame.name.local)): void {
    const node = frame.node as TreeNode;
    for (; frame.nextCheck < checks.length; frame.nextCheck++) {
      const check = checks[frame.nextCheck] as Check;
      const { pattern, rule } = check;
      const mustLook = frame.isOpen && pattern.mayMatch !== undefined;
      if (!(mustLook ? pattern.mayMatch(node, this.#context) : this.#matches(check, node))) continue;
      if (mustLook || (frame.isOpen && rule.looksInside && !check.isCounter)) this.feed?.keepContent(frame);
      else if (check.isCounter) {
        this.#count(check, node);
        continue;
      } else if (rule.isEmpty) this.#pop(frame);
      else this.#run(rule, frame);
      return;
    }
    const writer = frame.outer?.writer ?? this.channels.main;
    if (frame.isLeaf) {
      this.copyLeaf(writer, true);
      this.#pop(frame);
    } else {
      this.normalize(undefined);
      this.descend(writer, true);
    }
  }

  /** Does all that can be done without a further event. Gives a promise if that has to wait. */
  advance(): PromiseLike<void> | undefined {
    const pause = this.#advanceUntilPaused();
    return pause && this.#advanceAfter(pause);
  }

  /** Makes the filter fail with this error, whatever its rules catch. */
  doom(error: unknown): void {
    this.#fatal ??= { error };
  }

  doctype(doctype: Doctype): void {
    const { isCopied, writer, kind } = this.top ?? {};
    if (kind === 'document' && isCopied && writer?.depth === 0) writer.handler.doctype(doctype);
  }

  normalize(isOn: boolean | undefined): void {
    const frame = this.top as Frame;
    frame.normalizes = isOn ?? this.#normalizes;
    if (frame.normalizes && this.#joiner && !frame.isOpen) mergeTextChildren(frame.node as TreeNode);
  }

  copyLeaf(writer: ContentWriter, isDefaultRule: boolean): void {
    const node = this.top?.node as TreeNode;
    if (node.kind === 'attribute') this.#context.with({ writer }).add(node);
    else if (isDefaultRule && this.#joiner && node.kind === 'text') {
      // A writer would drop an empty line, and join blank ones.
      writer.flush();
      writer.handler.text(node.stringValue);
    } else writer.copy(node);
  }

  descend(writer: ContentWriter, copiesNode: boolean): void {
    const frame = this.top as Frame;
    const { node } = frame;
    frame.writer = writer;
    frame.isCopied = copiesNode;
    if (writer !== frame.outer?.writer) frame.ownsWriter = this.channels.watch(writer);
    if (!frame.isOpen) {
      frame.childrenLeft = node?.children().reverse();
      frame.childCount = frame.childrenLeft?.length ?? 0;
    }
    if (!copiesNode || frame.kind === 'document') return;
    // A rule may have changed the node.
    const { name, namespaces, attributes } = node ?? frame;
    if (attributes.length > 0 && !this.rules.checks.attribute.isEmpty) {
      frame.attributesLeft = node?.attributeNodes().toReversed();
    }
    writer.startElement(name, namespaces, frame.attributesLeft ? NO_ATTRIBUTES : attributes);
    if (writer === this.channels.main) this.#outlet.held = frame;
  }

  locate(error: unknown): unknown {
    const frame = this.top;
    if (!(error instanceof ActiveTagsError) || error === this.#lastLocated || !frame?.line) return error;
    this.#lastLocated = error;
    const place = { uri: frame.uri, line: frame.line, column: frame.column };
    if (error.input) error.trace.push({ label: describe(frame), place });
    else error.input = place;
    return error;
  }

  #matches({ pattern, rule: { tag } }: Check, node: TreeNode): boolean {
    try {
      return pattern.matches(node, this.#context);
    } catch (error) {
      if (error instanceof ActiveTagsError) error.place ??= tag.place;
      throw this.locate(error);
    }
  }

  #count({ pattern }: Check, { parent }: TreeNode): void {
    if (!parent) return;
    const counts = this.#counts.get(parent) ?? new Map();
    this.#counts.set(parent, counts.set(pattern, (counts.get(pattern) ?? 0) + 1));
  }

  #run({ tag, mayRecover }: Rule, frame: Frame): void {
    const { node, position, outer } = frame;
    const destination = outer?.writer ?? this.channels.main;
    const size = outer && frame.kind !== 'attribute' ? outer.childCount : (outer?.node?.attributes.length ?? 1);
    frame.nextCheck++;
    frame.isProtected ||= mayRecover;
    frame.activation = new Activation(this, destination, frame.isLeaf, frame.isProtected);
    frame.activation.start(this.#context.with({ node, position, size }), tag.step);
    this.#steps++;
  }

  async #advanceAfter(first: PromiseLike<unknown>): Promise<void> {
    for (let pause: PromiseLike<unknown> | undefined = first; pause; pause = this.#advanceUntilPaused()) await pause;
  }

  #advanceUntilPaused(): PromiseLike<unknown> | undefined {
    for (let frame = this.top; frame; frame = this.top) {
      const { activation } = frame;
      if (activation?.state === 'running') return activation.nextState();
      if (activation?.state === 'done') this.#conclude(frame, activation);
      else if (this.#failure || this.#fatal) this.#leave(frame);
      else if (this.#steps >= STEPS_BETWEEN_DRAINS) {
        this.#steps = 0;
        // The producer of a stream lets other runs go on, and notices a cancelled one.
        const pause = this.channels.drain() ?? (this.feed ? undefined : this.#context.breathe());
        if (isPending(pause)) return pause;
      } else if (!this.#enterNext(frame)) {
        if (frame.isOpen) return undefined;
        this.#leave(frame);
      }
    }
    const failure = this.#fatal ?? this.#failure;
    if (failure) throw failure.error;
    return undefined;
  }

  /** Starts on the next attribute, or the next child that a tree holds. */
  #enterNext(outer: Frame): boolean {
    const node = outer.attributesLeft?.pop() ?? outer.childrenLeft?.pop();
    if (node === undefined) return false;
    this.#steps++;
    // An earlier rule may have taken it out of the tree.
    if (node.parent !== outer.node) return true;
    if (outer.kind === 'document' && node.doctype && node.previousSibling === node.beforeDoctype) {
      this.doctype(node.doctype);
    }
    const frame = Frame.of(node, outer);
    if (node.kind === 'attribute') frame.position = node.rank + 1;
    this.enter(frame, this.rules.checks[node.kind].for(node.name.local));
    return true;
  }

  /** After the last child. */
  #leave(frame: Frame): void {
    const failure = this.#fatal ?? this.#failure;
    // Closing an element after a failure would pass part of it on as if it were whole, so only a recovery does.
    const closes = !failure || (frame.isProtected && !this.#fatal);
    if (frame.isCopied && frame.kind === 'element' && closes) frame.writer?.endElement();
    if (frame.activation) {
      this.#failure = undefined;
      frame.activation.resume(failure);
    } else this.#pop(frame);
  }

  #conclude(frame: Frame, { failure, applies }: Activation): void {
    frame.activation = undefined;
    if (failure) this.#failure = { error: this.locate(failure.error) };
    if (applies || this.#fatal) this.#pop(frame);
    else this.select(frame);
  }

  #pop(frame: Frame): void {
    if (!this.#failure && !this.#fatal) this.#joiner?.cut();
    if (frame.ownsWriter) this.channels.unwatch(frame.writer as ContentWriter);
    if (frame.node && this.#counts.size > 0) this.#counts.delete(frame.node);
    if (frame.isOpen) this.feed?.skipRest();
    this.top = frame.outer;
  }
}
