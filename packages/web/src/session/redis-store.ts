import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { ActiveTagsError } from '@active-tags/xml';
import { createClient } from '@redis/client';
import { Locks } from './locks.ts';
import type { SessionStore } from './store.ts';

const RECORD = 'active-tags:session:';
const LOCK = 'active-tags:session-lock:';
/** Milliseconds. A lock is renewed while it is held, so this is only how long a dead process keeps it. */
const LEASE = 10_000;
const LOCK_RETRY = 10;
const PATIENCE = 5_000;
const IF_STILL_MINE =
  "if redis.call('get', KEYS[1]) == ARGV[1] then return redis.call(ARGV[2], KEYS[1], unpack(ARGV, 3)) end";

/** Fails if Redis cannot be reached now. Later, it fails the requests that need it until the connection is back. */
export async function connectRedisStore(url: string): Promise<SessionStore> {
  let wasReady = false;
  const client = createClient({
    url,
    RESP: 2,
    disableOfflineQueue: true,
    socket: { connectTimeout: PATIENCE, reconnectStrategy: (tries) => wasReady && Math.min(50 * tries, 1000) },
  });
  // Each command reports its own failure.
  client.on('error', () => {});
  try {
    await withinPatience(client.connect());
    wasReady = true;
  } catch (cause) {
    if (client.isOpen) client.destroy();
    const { protocol, host } = new URL(url);
    const message = `Redis at ${protocol}//${host} cannot be used: ${(cause as Error).message || 'it does not answer'}.`;
    throw new ActiveTagsError('web:session-store', message, { cause });
  }

  const command = (...words: (string | number)[]) =>
    withinPatience(client.sendCommand<string | null>(words.map(String)));
  const locks = new Locks();

  async function lockInRedis(key: string): Promise<() => Promise<unknown>> {
    const token = randomUUID();
    while (!(await command('SET', key, token, 'NX', 'PX', LEASE))) await sleep(LOCK_RETRY);
    // If this fails, the lease runs out.
    const ifStillMine = (...words: (string | number)[]) =>
      command('EVAL', IF_STILL_MINE, 1, key, token, ...words).catch(() => {});
    const renewal = setInterval(ifStillMine, LEASE / 3, 'pexpire', LEASE).unref();
    return () => {
      clearInterval(renewal);
      return ifStillMine('del');
    };
  }

  return {
    read: async (key, seconds) => (await command('GETEX', RECORD + key, 'PX', Math.ceil(seconds * 1000))) ?? undefined,
    write: (key, record, seconds) => command('SET', RECORD + key, record, 'PX', Math.ceil(seconds * 1000)),
    delete: (key) => command('DEL', RECORD + key),
    async lock(key) {
      // The requests of this process queue here, so only one of them polls.
      const unlockHere = await locks.lock(key);
      try {
        const unlockThere = await lockInRedis(LOCK + key);
        return () => void unlockThere().then(unlockHere);
      } catch (error) {
        unlockHere();
        throw error;
      }
    },
    async close() {
      // Once this is answered, so are the commands before it.
      await command('PING').catch(() => {});
      client.destroy();
    },
  };
}

/** The client's own time-out covers a command only until it is sent. */
function withinPatience<T>(answer: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error(`no answer in ${PATIENCE / 1000} seconds`)), PATIENCE);
    answer.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
