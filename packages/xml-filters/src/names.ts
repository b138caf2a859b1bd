import { STANDARD_NAMESPACES, type Tag } from '@active-tags/core';
import { createName, type Name, splitQName } from '@active-tags/xml';

export const XCL_NAMESPACE = STANDARD_NAMESPACES.xcl as string;

/** Whether it is one of these names of XCL. */
export function isXcl({ uri, local }: Name, ...locals: string[]): boolean {
  return uri === XCL_NAMESPACE && locals.includes(local);
}

/** What a qualified name in an expression of `tag` means. */
export function nameIn(tag: Tag, qualified: string): Name | undefined {
  const [prefix, local] = splitQName(qualified) ?? ['', qualified];
  const uri = prefix && tag.element.namespaces.lookup(prefix);
  return uri === undefined ? undefined : createName(local, uri, prefix);
}
