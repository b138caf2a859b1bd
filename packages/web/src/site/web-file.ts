import { posix } from 'node:path';
import { type Node, type ObjectShape, STANDARD_NAMESPACES } from '@active-tags/core';
import type { WebRoot } from './web-root.ts';

/** A file object holds a URL, but a real one would percent-encode the plain path. */
class WebUrl extends URL {
  constructor(uri: string) {
    super('web:');
    Object.defineProperty(this, 'href', { value: uri });
  }

  override toString(): string {
    return this.href;
  }

  override toJSON(): string {
    return this.href;
  }
}

/** A file object of the web root. It goes by its `web:` URI, and no axis leads from it to what is hidden or outside. */
export class WebFile implements ObjectShape {
  readonly name: string;
  readonly #root: WebRoot;
  readonly #path: string;
  readonly #file: Node;

  /** `file` is the ordinary file object at `path` in the root. */
  constructor(root: WebRoot, path: string, file: Node) {
    this.name = file.name.local;
    this.#root = root;
    this.#path = posix.normalize(path);
    this.#file = file;
  }

  get value(): URL {
    return new WebUrl(this.text());
  }

  text(): string {
    return `web://${posix.join(this.#path, this.#file.stringValue.endsWith('/') ? '/' : '')}`;
  }

  parent(): WebFile | undefined {
    const { parent } = this.#file;
    return this.#path === '/' || !parent ? undefined : new WebFile(this.#root, posix.dirname(this.#path), parent);
  }

  *children(): Iterable<WebFile> {
    for (let file = this.#file.firstChild; file; file = file.nextSibling) {
      const path = posix.join(this.#path, file.name.local);
      const found = this.#path === '/' ? this.#root.findPublic(path) : this.#root.findOwn(path);
      if (found) yield new WebFile(this.#root, path, file);
    }
  }

  attributes(): ObjectShape[] {
    return this.#file.attributeNodes().map(({ name, typedValue }) => {
      const isUri = name.local === 'uri' && name.uri === STANDARD_NAMESPACES.io;
      return { name, value: isUri ? this.text() : typedValue };
    });
  }
}
