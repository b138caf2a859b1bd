import { createName, type Name } from '@active-tags/xml';

export const IO_NAMESPACE = 'http://ns.inria.org/active-tags/io';

export function ioName(local: string): Name {
  return createName(local, IO_NAMESPACE, 'io');
}
