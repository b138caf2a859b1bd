import { createName, type ObjectShape, STANDARD_NAMESPACES } from '@active-tags/core';
import { mediaTypeOf } from '@active-tags/xml';
import { exists, type Member } from './archive.ts';
import { uriOf } from './location.ts';

/** A file object holds a URL, but a real one would percent-encode the plain path of an entry. */
class EntryUrl extends URL {
  constructor(uri: string) {
    super('zip:');
    Object.defineProperty(this, 'href', { value: uri });
  }

  override toString(): string {
    return this.href;
  }

  override toJSON(): string {
    return this.href;
  }
}

/** A member of an archive as XPath sees it: as it sees a file. */
export class MemberShape implements ObjectShape {
  readonly name: string;
  readonly #archive: string;
  readonly #member: Member;

  constructor(archive: string, member: Member) {
    this.name = member.parent ? member.name : fileNameOf(archive);
    this.#archive = archive;
    this.#member = member;
  }

  get value(): URL {
    return new EntryUrl(this.text());
  }

  text(): string {
    return uriOf(this.#archive, this.#path() + (this.#member.children ? '/' : ''));
  }

  parent(): MemberShape | undefined {
    return this.#member.parent && new MemberShape(this.#archive, this.#member.parent);
  }

  children(): MemberShape[] {
    const members = [...(this.#member.children?.values() ?? [])];
    return members.sort((a, b) => (a.name < b.name ? -1 : 1)).map((member) => new MemberShape(this.#archive, member));
  }

  attributes(): ObjectShape[] {
    const { name } = this;
    const { entry, children } = this.#member;
    const dot = name.lastIndexOf('.');
    const extension = dot > 0 ? name.slice(dot + 1) : '';
    const values = {
      path: this.#path(),
      uri: this.text(),
      name,
      'short-name': dot > 0 ? name.slice(0, dot) : name,
      extension,
      length: children ? 0 : entry?.size,
      'last-modified': entry?.lastModified,
      'mime-type': children ? 'inode/directory' : mediaTypeOf(extension),
      exists: exists(this.#member) || undefined,
      'is-file': (entry && !children) || undefined,
      'is-directory': children && true,
      'is-hidden': name.startsWith('.') || undefined,
    };
    return Object.entries(values)
      .filter(([, value]) => value !== undefined)
      .map(([local, value]) => ({ name: createName(local, STANDARD_NAMESPACES.io, 'io'), value }));
  }

  /** From the root of the archive. */
  #path(): string {
    const names: string[] = [];
    for (let member = this.#member; member.parent; member = member.parent) names.push(member.name);
    return `/${names.reverse().join('/')}`;
  }
}

function fileNameOf(uri: string): string {
  const name = uri.slice(uri.lastIndexOf('/') + 1);
  return uri.startsWith('file:') ? process.getBuiltinModule('node:querystring').unescape(name) : name;
}
