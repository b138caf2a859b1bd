import { ActiveTagsError } from '@active-tags/core';
import {
  type Attribute,
  createName,
  type Doctype,
  type DocumentInfo,
  type Handler,
  type Name,
  type Namespaces,
  NO_NAME,
  type NodeKind,
  Spine,
  type TextSection,
  type TreeNode,
} from '@active-tags/xml';
import type { Valve } from '../valve.ts';
import type { Dispatcher, Feed } from './dispatcher.ts';
import { describe, Frame } from './frame.ts';

const HOLD_THE_TREE = 'give the filter a tree, from xcl:parse with style="tree".';

/** Gives the events of a stream to a dispatcher. It makes only the nodes that some pattern may match. */
export class StreamReader implements Handler, Feed {
  readonly locator: Valve;
  readonly #dispatcher: Dispatcher;
  readonly #spine: Spine;
  readonly #hasTextRules: boolean;
  /** How many open elements are being dropped, or kept by `#builder`. */
  #passing = 0;
  #builder: Handler | undefined = undefined;
  /** The text node being gathered, since several events can make one. */
  #text: { readonly frame: Frame; readonly sections: TextSection[] } | undefined = undefined;
  #isInText = false;
  #rootsSeen = 0;
  #hasShownRoot = false;

  constructor(dispatcher: Dispatcher, info: DocumentInfo, valve: Valve) {
    this.locator = valve;
    this.#dispatcher = dispatcher;
    this.#hasTextRules = !dispatcher.rules.checks.text.isEmpty || dispatcher.keepsTextApart;
    this.#spine = new Spine(info, {
      onMissing: (node, part) => this.#refuse(missing(node, part)),
      showsRoot: () => this.#showsRoot(),
    });
    dispatcher.feed = this;
  }

  keepContent(frame: Frame): void {
    this.#builder = this.#spine.keepContent(frame.node as TreeNode, this.locator);
    this.#passing = 1;
  }

  skipRest(): void {
    this.#passing++;
  }

  startDocument(): void {
    const frame = Frame.of(this.#spine.document);
    frame.isOpen = true;
    this.#dispatcher.enter(frame, this.#dispatcher.rules.checks.document.for(''));
    this.#advance();
  }

  doctype(doctype: Doctype): void {
    if (this.#isInText && this.#endText()) this.locator.putBack('doctype', doctype);
    else this.#dispatcher.doctype(doctype);
  }

  startElement(name: Name, attributes: readonly Attribute[], namespaces: Namespaces): void {
    if (this.#isInText && this.#endText()) this.locator.putBack('startElement', name, attributes, namespaces);
    else if (this.#passing > 0) {
      this.#passing++;
      this.#builder?.startElement(name, attributes, namespaces);
    } else {
      const dispatcher = this.#dispatcher;
      const frame = this.#frame('element', name);
      frame.attributes = attributes;
      frame.namespaces = namespaces;
      frame.isOpen = true;
      if (frame.outer?.kind === 'document') this.#noteRoot(frame);
      const checks = dispatcher.rules.checks.element.for(name.local);
      const mayMatch = checks.length > 0 || !dispatcher.rules.checks.attribute.isEmpty;
      if (mayMatch) this.#nodeOf(frame);
      dispatcher.enter(frame, checks);
      if (mayMatch) this.#advance();
    }
  }

  endElement(name: Name): void {
    if (this.#isInText && this.#endText()) this.locator.putBack('endElement', name);
    else if (this.#passing === 0) this.#close();
    else if (--this.#passing > 0) this.#builder?.endElement(name);
    else if (this.#builder) {
      const frame = this.#dispatcher.top as Frame;
      this.#builder = undefined;
      frame.isOpen = false;
      this.#dispatcher.select(frame);
      this.#advance();
    }
  }

  text(value: string): void {
    if (this.#passing > 0) this.#builder?.text(value);
    else if (this.#hasTextRules) this.#gather('text', value);
    else if (value !== '') this.#passText().writer?.text(value);
  }

  cdata(value: string): void {
    if (this.#passing > 0) this.#builder?.cdata(value);
    else if (this.#hasTextRules) this.#gather('cdata', value);
    else if (value !== '') this.#passText().writer?.cdata(value);
  }

  rawText(value: string): void {
    if (this.#passing > 0) this.#builder?.rawText(value);
    else if (this.#hasTextRules) this.#gather('raw', value);
    else if (value !== '') this.#passText().writer?.rawText(value);
  }

  comment(value: string): void {
    if (this.#isInText && this.#endText()) this.locator.putBack('comment', value);
    else if (this.#passing > 0) this.#builder?.comment(value);
    else this.#enterLeaf(this.#frame('comment', NO_NAME), [{ kind: 'text', value }]);
  }

  processingInstruction(target: string, data: string): void {
    if (this.#isInText && this.#endText()) this.locator.putBack('processingInstruction', target, data);
    else if (this.#passing > 0) this.#builder?.processingInstruction(target, data);
    else this.#enterLeaf(this.#frame('instruction', createName(target)), [{ kind: 'text', value: data }]);
  }

  endDocument(): void {
    if (this.#isInText && this.#endText()) this.locator.putBack('endDocument');
    else if (this.#passing === 0) this.#close();
  }

  drain(): PromiseLike<void> | undefined {
    return this.#dispatcher.channels.drain();
  }

  #frame(kind: NodeKind, name: Name): Frame {
    const { uri, line, column } = this.locator;
    return new Frame(this.#dispatcher.top, kind, name, uri, line, column);
  }

  /** Makes the node of an element, and those of its ancestors. */
  #nodeOf(frame: Frame): TreeNode {
    const { outer, name, attributes, namespaces } = frame;
    if (frame.node || !outer) return frame.node as TreeNode;
    if (!outer.node) {
      const lacking: Frame[] = [];
      for (let above = outer; !above.node; above = above.outer as Frame) lacking.push(above);
      for (const above of lacking.reverse()) this.#nodeOf(above);
    }
    frame.node = this.#spine.addElement(outer.node as TreeNode, name, attributes, namespaces, frame.placeInParent);
    return frame.node;
  }

  #close(): void {
    (this.#dispatcher.top as Frame).isOpen = false;
    this.#advance();
  }

  #advance(): void {
    const pause = this.#dispatcher.advance();
    if (pause) this.locator.hold(pause);
  }

  #enterLeaf(frame: Frame, sections: readonly TextSection[]): void {
    const { kind, name, outer } = frame;
    frame.node = this.#spine.addLeaf(this.#nodeOf(outer as Frame), kind, name, sections, frame.placeInParent);
    this.#dispatcher.enter(frame, this.#dispatcher.rules.checks[kind].for(name.local));
    this.#advance();
  }

  /** Counts text that no rule can match, and gives its parent. */
  #passText(): Frame {
    const parent = this.#dispatcher.top as Frame;
    if (!this.#isInText) parent.childrenSeen++;
    this.#isInText = true;
    return parent;
  }

  #gather(kind: TextSection['kind'], value: string): void {
    const { keepsTextApart, top } = this.#dispatcher;
    if (keepsTextApart && !top?.normalizes) this.#enterLeaf(this.#frame('text', NO_NAME), [{ kind, value }]);
    else if (value !== '') {
      this.#isInText = true;
      this.#text ??= { frame: this.#frame('text', NO_NAME), sections: [] };
      this.#text.sections.push({ kind, value });
    }
  }

  /** Filters the text that was gathered. True if its rule is waiting, and so the event that ended the text must. */
  #endText(): boolean {
    const text = this.#text;
    this.#isInText = false;
    if (text === undefined) return false;
    this.#text = undefined;
    this.#enterLeaf(text.frame, text.sections);
    return this.locator.isHeld;
  }

  #showsRoot(): boolean {
    const { top, rules } = this.#dispatcher;
    // Only for the rules, whose paths are known: whoever asks after them may want the comments beside the root too.
    const isShown = top !== undefined && rules.rootPath !== undefined && this.#rootsSeen === 1;
    this.#hasShownRoot ||= isShown;
    return isShown;
  }

  #noteRoot(frame: Frame): void {
    const { rootPath } = this.#dispatcher.rules;
    if (++this.#rootsSeen > 1 && this.#hasShownRoot && rootPath) {
      const { uri, line, column } = frame;
      const message = `"${rootPath.text}" was read as if the stream had one root, but ${describe(frame)} is a second. Use the ancestor axis, or ${HOLD_THE_TREE}`;
      this.#refuse(notStreamable(message, { place: rootPath.tag.place, input: { uri, line, column } }));
    }
    this.#nodeOf(frame);
  }

  #refuse(error: ActiveTagsError): never {
    // A fallback must not turn it into a result that a tree would not give.
    this.#dispatcher.doom(error);
    throw error;
  }
}

function notStreamable(message: string, details?: ConstructorParameters<typeof ActiveTagsError>[2]): ActiveTagsError {
  return new ActiveTagsError('xcl:not-streamable', message, details);
}

function missing(node: TreeNode, part: 'content' | 'siblings'): ActiveTagsError {
  const found = `This needs the ${part} of ${describe(node)}, which the filter did not keep: no rule showed the need.`;
  const advice = part === 'content' ? 'Read it in the rule for that node, as { . } does, or' : 'To have them,';
  return notStreamable(`${found} ${advice} ${HOLD_THE_TREE}`);
}
