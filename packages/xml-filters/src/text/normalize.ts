import { type DocumentInfo, type Handler, Relay } from '@active-tags/xml';

class Normalizer extends Relay {
  override startDocument(info: DocumentInfo): void {
    this.next.startDocument({ ...info, mergeText: true });
  }
}

/** Tells `handler` that adjacent text events make one node. */
export function normalizing(handler: Handler): Handler {
  return new Normalizer(handler);
}
