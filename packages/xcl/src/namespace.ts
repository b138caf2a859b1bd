import type { Tag } from '@active-tags/core';

export const XCL_NAMESPACE = 'http://ns.inria.org/active-tags/xcl';

export function isXcl({ name }: Tag, ...locals: string[]): boolean {
  return name.uri === XCL_NAMESPACE && locals.includes(name.local);
}
