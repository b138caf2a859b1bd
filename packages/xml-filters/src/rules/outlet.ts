import { type Attribute, type Handler, type Locator, type Name, type Namespaces, Relay } from '@active-tags/xml';

/**
 * An output of a filter. It tells the next handler which place in the input each event comes from. And it reports a
 * failure of that handler, which then takes no more events, so that no fallback in a rule can hide it.
 */
export class Outlet extends Relay implements Locator {
  /** The element whose start tag the writer is holding back, in case attributes follow. */
  held: Locator | undefined = undefined;
  source: () => Locator | undefined = () => undefined;
  readonly #onFailure: (error: unknown) => void;

  constructor(next: Handler, onFailure: (error: unknown) => void) {
    super(next);
    this.#onFailure = onFailure;
  }

  get uri(): string | undefined {
    return (this.held ?? this.source())?.uri;
  }

  get line(): number {
    return (this.held ?? this.source())?.line ?? 0;
  }

  get column(): number {
    return (this.held ?? this.source())?.column ?? 0;
  }

  override startElement(name: Name, attributes: readonly Attribute[], namespaces: Namespaces): void {
    try {
      this.next.startElement(name, attributes, namespaces);
      this.held = undefined;
    } catch (error) {
      this.#fail(error);
    }
  }

  override endElement(name: Name): void {
    try {
      this.next.endElement(name);
    } catch (error) {
      this.#fail(error);
    }
  }

  override text(value: string): void {
    try {
      this.next.text(value);
    } catch (error) {
      this.#fail(error);
    }
  }

  override cdata(value: string): void {
    try {
      this.next.cdata(value);
    } catch (error) {
      this.#fail(error);
    }
  }

  override rawText(value: string): void {
    try {
      this.next.rawText(value);
    } catch (error) {
      this.#fail(error);
    }
  }

  override comment(value: string): void {
    try {
      this.next.comment(value);
    } catch (error) {
      this.#fail(error);
    }
  }

  override processingInstruction(target: string, data: string): void {
    try {
      this.next.processingInstruction(target, data);
    } catch (error) {
      this.#fail(error);
    }
  }

  #fail(error: unknown): never {
    this.#onFailure(error);
    throw error;
  }
}
