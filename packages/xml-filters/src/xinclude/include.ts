// XInclude 1.0, second edition.
import type { Maybe, Run, Source } from '@active-tags/core';
import {
  ActiveTagsError,
  type Doctype,
  type DocumentInfo,
  type Handler,
  type Locator,
  parseAsync,
  parseEventsAsync,
  sendDocument,
  TreeBuilder,
  type TreeDocument,
  TreeNode,
} from '@active-tags/xml';
import { Valve } from '../valve.ts';
import { Budget } from './budget.ts';
import { type Inherited, inherit, inheritedBy } from './fix-up.ts';
import { includeText } from './include-text.ts';
import { type Instruction, malformed, readInstruction } from './instruction.ts';
import { Recorder } from './recorder.ts';
import { RootCheck } from './root-check.ts';
import { type Destination, type Found, Scanner } from './scanner.ts';
import { selectByPointer } from './xpointer.ts';

/** The document that an include stands in. */
interface Origin extends Pick<DocumentInfo, 'uri' | 'external'> {
  /** As it is written, for pointers into itself. */
  tree(): Maybe<TreeDocument>;
}

/** Something being included, and what it is included in. */
interface Inclusion {
  readonly origin: Origin;
  /** Its location and pointer. */
  readonly key: string;
  readonly outer: Inclusion | undefined;
  readonly nesting: number;
  readonly count: (size: number) => void;
}

/** What a scan starts with. */
interface Start {
  readonly inclusion: Inclusion;
  readonly destination: Destination;
  readonly inherited: Inherited;
  /** Whether an include at the top must give one element. */
  readonly isDocument: boolean;
  readonly doctype?: (doctype: Doctype) => void;
}

/** How many documents that pointers led into are remembered, since one is often pointed into many times. */
const TREES_KEPT = 8;

/** Sends `source` to `handler` with each xi:include replaced. */
export function include(source: Source, handler: Handler, run: Run): Promise<void> {
  return new Includer(run).filter(source, handler);
}

class Includer {
  readonly #run: Run;
  readonly #budget: Budget;
  readonly #trees = new Map<string, TreeDocument>();
  /** The outermost include at work. Included nodes are placed there, so that their base URIs come out right. */
  #outermost: Locator | undefined = undefined;

  constructor(run: Run) {
    this.#run = run;
    this.#budget = new Budget(run.limits);
  }

  async filter(source: Source, handler: Handler): Promise<void> {
    let recorder: Recorder | undefined;
    const produce = async (valve: Handler): Promise<void> => {
      recorder = source.uri || source.node ? undefined : new Recorder(valve);
      try {
        await source.send(recorder ?? valve);
      } catch (error) {
        recorder?.fail(error);
        throw error;
      }
    };
    const tree = once(async () => {
      const { node } = source;
      if (node instanceof TreeNode && node.kind === 'document') return node;
      if (recorder) return recorder.whole();
      const builder = new TreeBuilder();
      await source.send(builder);
      return builder.document;
    });
    await this.#scan(produce, (info) => {
      const at = (): Locator | undefined => this.#outermost ?? info.locator;
      handler.startDocument({ ...info, locator: following(at) });
      const { uri, external, isFragment } = info;
      return {
        inclusion: this.#enter({ uri, external, tree }, uri ?? '', undefined),
        destination: { handler, parent: undefined },
        inherited: { base: uri ?? info.locator?.uri, language: '' },
        isDocument: !isFragment,
        doctype: (doctype) => handler.doctype(doctype),
      };
    });
    handler.endDocument();
    await handler.drain();
  }

  /** Passes on what `produce` sends, with its includes replaced. */
  async #scan(produce: (handler: Handler) => Maybe<unknown>, begin: (info: DocumentInfo) => Start): Promise<void> {
    const valve: Valve = new Valve((info) => {
      const { inclusion, isDocument, doctype = () => {}, ...rest } = begin(info);
      const include = (found: Found) => this.#replace(found, inclusion, isDocument && found.isTop);
      return new Scanner({ ...rest, resolver: this.#run.resolver, count: inclusion.count, doctype, include }, valve);
    });
    try {
      await produce(valve);
    } finally {
      await valve.settle();
    }
  }

  #enter(origin: Origin, key: string, outer: Inclusion | undefined): Inclusion {
    const chain = [key];
    for (let above = outer; above; above = above.outer) {
      chain.push(above.key);
      if (above.key !== key) continue;
      const names = chain.reverse().map((each) => each.replace(/^[^#]*\//, ''));
      throw new ActiveTagsError('xcl:include-loop', `These includes form a loop: ${names.join(', ')}.`);
    }
    const nesting = (outer?.nesting ?? 0) + 1;
    return { origin, key, outer, nesting, count: this.#budget.admit(key, nesting) };
  }

  async #replace(found: Found, around: Inclusion, isRoot: boolean): Promise<void> {
    const { element, place } = found;
    const check = isRoot ? new RootCheck(found.destination.handler) : undefined;
    const destination = check ? { ...found.destination, handler: check } : found.destination;
    const outermost = this.#outermost;
    this.#outermost ??= place;
    try {
      const instruction = readInstruction(element);
      const attempt = { hasResource: false };
      try {
        await this.#acquire(instruction, { ...found, destination }, around, attempt);
      } catch (error) {
        if (!instruction.fallback || attempt.hasResource || !isResourceError(error)) throw error;
        const { fallback } = instruction;
        const inherited = this.#inheritedIn(fallback, found);
        for (const child of fallback.children()) await this.#scanNode(child, inherited, around, destination);
      }
      check?.end();
    } catch (error) {
      if (error instanceof ActiveTagsError) {
        if (error.input) error.trace.push({ label: `<${element.name.qualified}>`, place });
        else error.input = place;
      }
      throw error;
    } finally {
      this.#outermost = outermost;
    }
  }

  #inheritedIn(fallback: TreeNode, { inherited }: Found): Inherited {
    return inherit(inherited, fallback.attributes, this.#run.resolver);
  }

  /** Once `attempt.hasResource` is set, a failure is no longer one to find the resource, so no fallback applies. */
  async #acquire(
    { href, isText, pointer, encoding }: Instruction,
    { inherited, destination }: Found,
    around: Inclusion,
    attempt: { hasResource: boolean },
  ): Promise<void> {
    const { resolver, signal } = this.#run;
    const { origin } = around;
    const found = (): void => {
      attempt.hasResource = true;
    };
    const locate = (systemId: string): string =>
      resolver.resolveExternal({ systemId, base: inherited.base }, origin.external ?? 'none', 'uri');
    if (isText) {
      const uri = locate(href || (origin.uri ?? ''));
      const count = this.#budget.admit(`text ${uri}`, 0);
      const onRead = (size: number): void => {
        found();
        count(size);
      };
      return includeText(await resolver.open(uri, { signal }), encoding, destination.handler, onRead, signal);
    }
    const uri = href === '' ? undefined : locate(href);
    if (pointer === undefined) return this.#scanDocument(uri as string, around, destination, found);

    // §4.2: a pointer into another document sees it with its own includes replaced.
    const isOwn = uri === undefined;
    const document = isOwn ? await origin.tree() : await this.#treeOf(uri, around, attempt);
    const nodes = selectByPointer(pointer, document) as readonly TreeNode[];
    found();
    const inclusion = this.#enter(origin, `${uri ?? origin.uri ?? ''}#${pointer}`, around);
    for (const node of nodes) {
      if (node.kind === 'attribute' || node.kind === 'namespace') {
        throw malformed(
          `The pointer "${pointer}" selects the ${node.kind} "${node.name.qualified}", which cannot be included.`,
        );
      }
      await this.#scanNode(node, inheritedBy(node), inclusion, destination);
    }
  }

  #scanNode(node: TreeNode, inherited: Inherited, inclusion: Inclusion, destination: Destination): Promise<void> {
    return this.#scan(
      (handler) => sendDocument(node, handler),
      () => ({ inclusion, destination, inherited, isDocument: false }),
    );
  }

  async #scanDocument(
    uri: string,
    around: Inclusion,
    destination: Destination,
    onStart: () => void,
    doctype?: Start['doctype'],
  ): Promise<void> {
    const { resolver, limits, signal } = this.#run;
    const options = { resolver, limits, signal };
    const tree = once(async () => parseAsync(await resolver.open(uri, options), options));
    const origin = { uri, external: 'local' as const, tree };
    const inclusion = this.#enter(origin, uri, around);
    await this.#scan(
      async (handler) => parseEventsAsync(await resolver.open(uri, options), handler, options),
      () => {
        onStart();
        return { inclusion, destination, inherited: { base: uri, language: '' }, isDocument: true, doctype };
      },
    );
  }

  async #treeOf(uri: string, around: Inclusion, attempt: { hasResource: boolean }): Promise<TreeDocument> {
    let document = this.#trees.get(uri);
    if (!document) {
      const builder = new TreeBuilder();
      builder.startDocument({ uri });
      const found = (): void => {
        attempt.hasResource = true;
      };
      await this.#scanDocument(uri, around, { handler: builder, parent: undefined }, found, (doctype) =>
        builder.doctype(doctype),
      );
      attempt.hasResource = false;
      document = builder.document;
    }
    this.#trees.delete(uri);
    this.#trees.set(uri, document);
    if (this.#trees.size > TREES_KEPT) this.#trees.delete(this.#trees.keys().next().value as string);
    return document;
  }
}

/** §4.4: a resource that is missing, refused or unreadable, or a pointer that leads nowhere. */
function isResourceError(error: unknown): boolean {
  return error instanceof ActiveTagsError && /^(io:|xml:external$|xcl:include-pointer$)/.test(error.code);
}

function once<T>(make: () => Promise<T>): () => Promise<T> {
  let made: Promise<T> | undefined;
  return () => {
    made ??= make();
    return made;
  };
}

function following(at: () => Locator | undefined): Locator {
  return {
    get uri() {
      return at()?.uri;
    },
    get line() {
      return at()?.line ?? 0;
    },
    get column() {
      return at()?.column ?? 0;
    },
  };
}
