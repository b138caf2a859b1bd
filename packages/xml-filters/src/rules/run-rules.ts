import { ActiveTagsError, type Awaitable, after, type Context, guard, Slot, type Source } from '@active-tags/core';
import { type DocumentInfo, type Handler, placeOf, TreeBuilder, type TreeDocument, TreeNode } from '@active-tags/xml';
import type { Obstacle } from '../analysis/needs.ts';
import { Valve } from '../valve.ts';
import { type Channel, Channels, createWriter } from './channels.ts';
import { Dispatcher } from './dispatcher.ts';
import { Frame } from './frame.ts';
import { Outlet } from './outlet.ts';
import type { RuleSet } from './rule-set.ts';
import { StreamReader } from './stream-reader.ts';
import { TextJoiner } from './text-nodes.ts';

export interface RuleOptions {
  readonly rules: RuleSet;
  readonly channels: readonly Channel[];
  readonly normalizes: boolean;
}

/** Sends `source` through the rules to `handler`, and writes the channels. */
export function runRules(source: Source, handler: Handler, options: RuleOptions, context: Context): Awaitable<unknown> {
  return new FilterRun(handler, options, context).run(source);
}

class FilterRun {
  readonly #options: RuleOptions;
  readonly #context: Context;
  readonly #outlet: Outlet;
  readonly #joiner: TextJoiner;
  readonly #channels: Channels;
  #dispatcher: Dispatcher | undefined = undefined;

  constructor(handler: Handler, options: RuleOptions, context: Context) {
    this.#options = options;
    this.#context = context;
    const outletTo = (next: Handler) => new Outlet(next, (error) => this.#dispatcher?.doom(error));
    this.#channels = new Channels(outletTo);
    this.#outlet = outletTo(handler);
    this.#joiner = new TextJoiner(this.#outlet);
  }

  run(source: Source): Awaitable<unknown> {
    return this.#channels.open(this.#options.channels, () => {
      const filtered = guard(
        () => this.#read(source),
        (error) => this.#giveUp(error),
      );
      return after(filtered, () => {
        this.#channels.main.flush();
        this.#joiner.cut();
        this.#outlet.endDocument();
        return this.#outlet.drain();
      });
    });
  }

  #read(source: Source): Awaitable<unknown> {
    const { node } = source;
    const { rules, normalizes } = this.#options;
    // Merging text would change the caller's tree.
    const mayChange = node instanceof TreeNode && !node.mergesText && (normalizes || rules.setsNormalize);
    if (node instanceof TreeNode && node.kind === 'document' && !mayChange) return this.#filterTree(node);

    let builder: TreeBuilder | undefined;
    const valve = new Valve((given) => {
      const info = normalizes && !rules.setsNormalize ? { ...given, mergeText: true } : given;
      const obstacle = rules.obstacle ?? (info.isFragment ? rules.rootPath : undefined);
      if (!node && obstacle) warnOfTree(obstacle, this.#context);
      builder = node || obstacle ? new TreeBuilder() : undefined;
      const next = builder ?? new StreamReader(this.#start(info), info, valve);
      next.startDocument(info);
      return next;
    });
    const sent = guard(
      () => source.send(valve),
      // What came before a fault is filtered first, so that the outcome does not depend on the size of chunks.
      (error) => after(valve.settle(), () => Promise.reject(error)),
    );
    return after(sent, () => after(valve.settle(), () => builder && this.#filterTree(builder.document)));
  }

  #filterTree(document: TreeDocument): Awaitable<unknown> {
    const { uri, external, mergesText } = document;
    const isFragment = document.children().filter(({ kind }) => kind === 'element').length > 1;
    const dispatcher = this.#start({ uri, external, mergeText: mergesText, isFragment });
    dispatcher.enter(Frame.of(document), dispatcher.rules.checks.document.for(''));
    return dispatcher.advance();
  }

  #start(info: DocumentInfo): Dispatcher {
    const joiner = info.mergeText === false ? this.#joiner : undefined;
    const [channels, outlet] = [this.#channels, this.#outlet];
    channels.setMain(createWriter(joiner ?? outlet));
    this.#dispatcher = new Dispatcher({ ...this.#options, context: this.#context, channels, outlet, joiner });
    outlet.startDocument({ ...info, locator: outlet });
    return this.#dispatcher;
  }

  /** Fails the rules that wait for their children, so that each releases what it holds. */
  #giveUp(error: unknown): Awaitable<unknown> {
    if (!this.#dispatcher) throw error;
    this.#dispatcher.doom(error);
    return this.#dispatcher.advance();
  }
}

const warned = new Slot<Set<unknown>>();

function warnOfTree({ tag, attribute, text, what }: Obstacle, context: Context): void {
  const known = context.scope('global').keep(warned, () => new Set());
  if (known.has(tag)) return;
  known.add(tag);
  const holder = tag.element.attributeNodes().find(({ name }) => name.qualified === attribute);
  const message =
    `"${text}" needs ${what}, so the filter holds the whole document in memory. ` +
    'If that is meant, give it a tree, from xcl:parse with style="tree".';
  context.run.warn(new ActiveTagsError('xcl:holds-tree', message, { place: placeOf(holder ?? tag.element) }));
}
