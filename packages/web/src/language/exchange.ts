// What the tags see of a request. The server implements it, so that compiling a sheet loads no server.
import { ActiveTagsError, type Context, Slot } from '@active-tags/core';
import type { Node } from '@active-tags/xml';

export interface Cookie {
  readonly name: string;
  readonly value: string;
  readonly maxAge?: number | undefined;
  readonly path?: string | undefined;
  readonly httpOnly: boolean;
  readonly sameSite: 'lax' | 'strict' | 'none';
}

export interface Exchange {
  readonly requestNode: Node;
  readonly responseNode: Node;
  readonly cookiesNode: Node;
  readonly sessionNode: Node;
  setCookie(cookie: Cookie): void;
  redirect(location: string, status: number | undefined): void;
  renewSession(): void;
}

/** Kept in the global scope of a request's run. */
export const exchangeSlot: Slot<Exchange> = new Slot();

export function exchangeOf(context: Context): Exchange {
  return context.scope('global').keep(exchangeSlot, () => {
    throw new ActiveTagsError('web:not-served', 'There is no request here: one exists only while a web:mapping runs.');
  });
}
