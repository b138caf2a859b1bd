import { type Attribute, type Locator, type Name, type Namespaces, Relay } from '@active-tags/xml';

/** The main output of a filter. It tells the next handler which place in the input each event comes from. */
export class Outlet extends Relay implements Locator {
  /** The element whose start tag the writer is holding back, in case attributes follow. */
  held: Locator | undefined = undefined;
  source: () => Locator | undefined = () => undefined;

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
    this.next.startElement(name, attributes, namespaces);
    this.held = undefined;
  }
}
