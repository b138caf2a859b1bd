import { once } from 'node:events';
import { type CommandOptions, startReflex } from '@active-tags/testing';
import { vi } from 'vitest';

/** Starts a command that runs until it is stopped, and follows what it prints. */
export function startFollowing(args: string[], options?: CommandOptions) {
  const { child, cwd } = startReflex(args, options);
  const printed = { out: '', err: '' };
  child.stdout.on('data', (chunk) => {
    printed.out += chunk;
  });
  child.stderr.on('data', (chunk) => {
    printed.err += chunk;
  });
  const closed = once(child, 'close');
  return { child, cwd, printed, closed };
}

export const until = <T>(condition: () => T | Promise<T>) => vi.waitUntil(condition, { timeout: 30_000, interval: 20 });

export async function startServer(args: string[], options?: CommandOptions) {
  const started = startFollowing(['serve', ...args, '--port', '0'], options);
  const { child, printed } = started;
  const url = await until(() => {
    if (child.exitCode !== null) throw new Error(printed.err);
    return / at (http:\S+)\n/.exec(printed.out)?.[1];
  });
  // A connection for each request, so that they spread over the workers.
  const get = (path: string, headers = {}) => fetch(url + path, { headers: { connection: 'close', ...headers } });
  const textAt = async (path: string, headers = {}) => (await (await get(path, headers)).text()).trim();
  return { ...started, url, get, textAt };
}
