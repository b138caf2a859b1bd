// XInclude 1.0, second edition.
import type { Awaitable, Run, Source } from '@active-tags/core';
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
  tree(): Awaitable<TreeDocument>;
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

/** An xi:include being replaced. */
interface Request extends Instruction, Found {
  readonly around: Inclusion;
  /** From then on, a failure is not one to find the resource, and the fallback does not apply. */
  hasResource: boolean;
}

/** What a scan starts with. */
interface Start {
  readonly inclusion: Inclusion;
  readonly destination: Destination;
  readonly inherited: Inherited;
  /** Whether an include at the top must give one element. */
  readonly isDocument: boolean;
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
      };
    });
    handler.endDocument();
    await handler.drain();
  }

  /** Passes on what `produce` sends, with its includes replaced. */
  async #scan(produce: (handler: Handler) => Awaitable<unknown>, begin: (info: DocumentInfo) => Start): Promise<void> {
    const valve: Valve = new Valve((info) => {
      const { inclusion, isDocument, ...rest } = begin(info);
      const include = (found: Found) => this.#replace(found, inclusion, isDocument && found.isTop);
      return new Scanner({ ...rest, resolver: this.#run.resolver, count: inclusion.count, include }, valve);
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
    const outermost = this.#outermost;
    this.#outermost ??= place;
    try {
      const destination = check ? { ...found.destination, handler: check } : found.destination;
      await this.#includeOrFallBack({ ...readInstruction(element), ...found, destination, around, hasResource: false });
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

  async #includeOrFallBack(request: Request): Promise<void> {
    const { isText, pointer, fallback, around, destination } = request;
    try {
      if (isText) await this.#includeText(request);
      else if (pointer === undefined) await this.#scanDocument(this.#locate(request), request, destination);
      else await this.#includeNodes(pointer, request);
    } catch (error) {
      if (!fallback || request.hasResource || !isResourceError(error)) throw error;
      const inherited = inherit(request.inherited, fallback.attributes, this.#run.resolver);
      for (const child of fallback.children()) await this.#scanNode(child, inherited, around, destination);
    }
  }

  #locate({ href, inherited: { base }, around: { origin } }: Request): string {
    const systemId = href || (origin.uri ?? '');
    return this.#run.resolver.resolveExternal({ systemId, base }, origin.external ?? 'none', 'uri');
  }

  async #includeText(request: Request): Promise<void> {
    const { resolver, signal } = this.#run;
    const uri = this.#locate(request);
    const count = this.#budget.admit(`text ${uri}`, 0);
    const onRead = (size: number): void => {
      request.hasResource = true;
      count(size);
    };
    const input = await resolver.open(uri, { signal });
    await includeText(input, request.encoding, request.destination.handler, onRead, signal);
  }

  /** §4.2: a pointer sees its own document as it is written, and any other with its includes replaced. */
  async #includeNodes(pointer: string, request: Request): Promise<void> {
    const { around, destination } = request;
    const { origin } = around;
    const uri = request.href === '' ? origin.uri : this.#locate(request);
    const document = uri === undefined || uri === origin.uri ? await origin.tree() : await this.#treeOf(uri, request);
    request.hasResource = false;
    const nodes = selectByPointer(pointer, document) as readonly TreeNode[];
    request.hasResource = true;
    const inclusion = this.#enter(origin, `${uri ?? ''}#${pointer}`, around);
    if (document.doctype) destination.noteDoctype?.(document.doctype);
    for (const node of nodes) {
      if (node.kind === 'attribute' || node.kind === 'namespace') {
        throw malformed(
          `The pointer "${pointer}" selects the ${node.kind} "${node.name.qualified}", which is no content.`,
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

  async #scanDocument(uri: string, request: Request, destination: Destination): Promise<void> {
    const { resolver, limits, signal } = this.#run;
    const options = { resolver, limits, signal };
    const tree = once(async () => parseAsync(await resolver.open(uri, options), options));
    const inclusion = this.#enter({ uri, external: 'local', tree }, uri, request.around);
    await this.#scan(
      async (handler) => parseEventsAsync(await resolver.open(uri, options), handler, options),
      () => {
        request.hasResource = true;
        return { inclusion, destination, inherited: { base: uri, language: '' }, isDocument: true };
      },
    );
  }

  async #treeOf(uri: string, request: Request): Promise<TreeDocument> {
    let document = this.#trees.get(uri);
    if (!document) {
      const builder = new TreeBuilder();
      const doctypes: Doctype[] = [];
      const noteDoctype = (doctype: Doctype) => doctypes.push(doctype);
      builder.startDocument({ uri });
      await this.#scanDocument(uri, request, { handler: builder, parent: { base: uri, language: '' }, noteDoctype });
      if (doctypes[0]) builder.doctype({ ...doctypes[0], idAttributes: allIdAttributes(doctypes) });
      document = builder.document;
    }
    this.#trees.delete(uri);
    this.#trees.set(uri, document);
    if (this.#trees.size > TREES_KEPT) this.#trees.delete(this.#trees.keys().next().value as string);
    return document;
  }
}

/** An included element keeps the IDs that its own DTD gave it. */
function allIdAttributes(doctypes: readonly Doctype[]): Doctype['idAttributes'] {
  const all = new Map<string, readonly string[]>();
  for (const idAttributes of new Set(doctypes.map((doctype) => doctype.idAttributes))) {
    for (const [element, names] of idAttributes)
      all.set(element, [...new Set([...(all.get(element) ?? []), ...names])]);
  }
  return all;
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
