// Workers share the sessions that the primary process keeps in its memory.
import type { Worker } from 'node:cluster';
import type { SessionStore } from './store.ts';

type Call =
  | { readonly method: 'read'; readonly key: string; readonly seconds: number }
  | { readonly method: 'write'; readonly key: string; readonly record: string; readonly seconds: number }
  | { readonly method: 'delete' | 'lock' | 'unlock'; readonly key: string };

/** The program may use the same channel, so messages are recognised by `sessionCall`, their number. */
interface Numbered {
  readonly sessionCall?: number;
}

/** In the primary: answers the calls of one worker. */
export function shareStore(store: SessionStore, worker: Worker): void {
  const unlocks = new Map<string, () => void>();
  const perform = async (call: Call): Promise<unknown> => {
    const { method, key } = call;
    if (method === 'read') return store.read(key, call.seconds);
    if (method === 'write') return store.write(key, call.record, call.seconds);
    if (method === 'delete') return store.delete(key);
    if (method === 'lock') {
      const unlock = await store.lock(key);
      return worker.isConnected() ? void unlocks.set(key, unlock) : unlock();
    }
    const unlock = unlocks.get(key);
    unlocks.delete(key);
    return unlock?.();
  };
  worker.on('message', async (call: (Call & Numbered) | null) => {
    if (call?.sessionCall === undefined) return;
    // The callback takes the error of a worker that has gone.
    worker.send({ sessionCall: call.sessionCall, result: await perform(call) }, () => {});
  });
  worker.once('disconnect', () => {
    for (const unlock of unlocks.values()) unlock();
  });
}

/** In a worker: the primary's store. */
export function primaryStore(self: Worker): SessionStore {
  const waiting = new Map<number | undefined, (result: string | undefined) => void>();
  let count = 0;
  self.on('message', (answer: (Numbered & { result?: string }) | null) => {
    waiting.get(answer?.sessionCall)?.(answer?.result);
    waiting.delete(answer?.sessionCall);
  });
  const ask = (call: Call): Promise<string | undefined> =>
    new Promise((resolve, reject) => {
      waiting.set(++count, resolve);
      self.send({ ...call, sessionCall: count }, (error) => error && reject(error));
    });
  return {
    read: (key, seconds) => ask({ method: 'read', key, seconds }),
    write: (key, record, seconds) => ask({ method: 'write', key, record, seconds }),
    delete: (key) => ask({ method: 'delete', key }),
    async lock(key) {
      await ask({ method: 'lock', key });
      return () => void ask({ method: 'unlock', key }).catch(() => {});
    },
  };
}
