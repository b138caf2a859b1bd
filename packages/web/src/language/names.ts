import { createName, type Name } from '@active-tags/xml';

export const WEB_NAMESPACE = 'http://ns.inria.org/active-tags/web';

export function webName(local: string): Name {
  return createName(local, WEB_NAMESPACE, 'web');
}
