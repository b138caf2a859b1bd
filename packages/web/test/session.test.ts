import { readFileSync } from 'node:fs';
import { lacksProgram } from '@active-tags/testing';
import { createClient } from '@redis/client';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { freePort, startRedis } from './redis.ts';
import { FORM, mapping, reply, type SiteOptions, say, site } from './site.ts';

const ADD = '<xcl:append referent="{ $web:session }"><seen/></xcl:append>';
const COUNT = say('{ count($web:session/seen) }');
const SERVICE = [
  mapping('/add', ADD + COUNT),
  mapping('/slow-add', `${ADD}<t:pause/>${COUNT}`),
  mapping('/held-add', `${ADD}<t:gate/>`),
  mapping('/count', COUNT),
  mapping('/plain', say('plain')),
  mapping('/fail', `${ADD}<xcl:raise message="no"/>`),
  mapping('/keep', '<xcl:append referent="{ $web:session }"><kept>{ $web:request/f }</kept></xcl:append>'),
  mapping('/kept', say('[{ string($web:session/kept) }]')),
  mapping('/login', '<web:renew-session/><web:redirect location="/"/>'),
  mapping('/logout', '<xcl:remove referent="{ $web:session/* }"/>'),
  mapping('/stream', reply(`<r>${'x'.repeat(100_000)}</r>`) + ADD),
  mapping(
    '/fixture',
    say('{ string($web:session/@user) } { count($web:session/seen) } [{ string($web:session/*[3]) }]'),
  ),
].join('');

async function visit(options?: SiteOptions) {
  const started = await site(SERVICE, options);
  const as = (cookie: string | undefined, path: string) => started.ask(path, { headers: { cookie } });
  return { ...started, as };
}

const lacksRedis = lacksProgram('redis-server');

describe.each(lacksRedis ? ['memory'] : ['memory', 'Redis'])('sessions in %s', (kind) => {
  const start = async (options?: SiteOptions) =>
    visit({ sessionStore: kind === 'Redis' ? (await startRedis()).url : undefined, ...options });

  test('each visitor has one, from the first change on', async () => {
    const { ask, as } = await start();
    expect(await ask('/count')).toMatchObject({ text: '0', cookie: undefined });
    const [first, second] = [await ask('/add'), await ask('/add')];
    expect(first.headers['set-cookie']).toEqual([
      expect.stringMatching(/^session=[\w-]{32}; Path=\/; HttpOnly; SameSite=Lax$/),
    ]);
    expect(first.headers['cache-control']).toBe('private, no-cache');
    expect(await as(first.cookie, '/add')).toMatchObject({ text: '2', cookie: undefined });
    expect((await as(second.cookie, '/count')).text).toBe('1');
  });

  test('an id that the client made up is not adopted, and a renewed or emptied one is void', async () => {
    const { as } = await start();
    const madeUp = `session=${'a'.repeat(32)}`;
    const { cookie } = await as(madeUp, '/add');
    expect((await as(madeUp, '/count')).text).toBe('0');
    const renewed = (await as(cookie, '/login')).cookie;
    expect([(await as(cookie, '/count')).text, (await as(renewed, '/count')).text]).toEqual(['0', '1']);
    await as(renewed, '/logout');
    expect(await as(renewed, '/add')).toMatchObject({ text: '1', cookie: expect.stringMatching(/^session=/) });
  });

  test('concurrent changes are all kept, and those of a failed request are not', async () => {
    const { ask, as } = await start();
    const { cookie } = await ask('/add');
    await Promise.all(Array.from({ length: 20 }, (_, index) => as(cookie, index % 4 ? '/slow-add' : '/fail')));
    expect((await as(cookie, '/count')).text).toBe('16');
  });

  test('a reader does not wait for a writer, and a writer that leaves gives up its turn', async () => {
    const { ask, as, begin, waiting } = await start();
    const { cookie } = await ask('/add');
    const held = begin('/held-add', { headers: { cookie } })
      .on('error', () => {})
      .end();
    await vi.waitUntil(() => waiting.length === 1);
    expect((await as(cookie, '/count')).text).toBe('1');
    const next = as(cookie, '/add');
    held.destroy();
    expect((await next).text).toBe('2');
  });

  test('any text is kept exactly, up to the limit', async () => {
    const { post, as, errors } = await start();
    const text = ' <a>&]]>\r\n\t"é😀 ';
    expect((await as((await post('/keep', FORM, `f=${encodeURIComponent(text)}`)).cookie, '/kept')).text).toBe(
      `[${text}]`,
    );
    expect((await post('/keep', FORM, `f=${'x'.repeat(1_100_000)}`)).status).toBe(500);
    expect(errors).toEqual([expect.stringMatching(/web:session-too-large/)]);
  });

  test('one may start after a large response has begun', async () => {
    const { ask, as } = await start();
    expect((await as((await ask('/stream')).cookie, '/count')).text).toBe('1');
  });
});

describe('in memory', () => {
  test('a session expires when it is not used', async () => {
    const { ask, as } = await visit({ sessionTimeout: 100 });
    const { cookie } = await ask('/add');
    vi.useFakeTimers({ toFake: ['Date'] });
    onTestFinished(() => void vi.useRealTimers());
    for (const [seconds, count] of [
      [90, '1'],
      [90, '1'],
      [101, '0'],
    ] as const) {
      vi.setSystemTime(Date.now() + seconds * 1000);
      expect((await as(cookie, '/count')).text).toBe(count);
    }
  });

  test('when it is full, the sessions used longest ago make room', async () => {
    const { ask, as, post } = await visit();
    const [idle, active] = [(await ask('/add')).cookie, (await ask('/add')).cookie];
    for (let megabytes = 0; megabytes < 68; megabytes++) {
      await post('/keep', FORM, `f=${'x'.repeat(1_000_000)}`);
      await as(active, '/count');
    }
    expect([(await as(idle, '/count')).text, (await as(active, '/count')).text]).toEqual(['0', '1']);
  });
});

describe.skipIf(lacksRedis)('in Redis', () => {
  const ID = 'i'.repeat(32);
  const keyOf = (cookie = '') => `active-tags:session:${cookie.replace('=', ':')}`;

  async function withClient() {
    const { url } = await startRedis();
    const redis = await createClient({ url, RESP: 2 })
      .on('error', () => {})
      .connect();
    onTestFinished(() => redis.destroy());
    return { redis, ...(await visit({ sessionStore: url, sessionTimeout: 100 })) };
  }

  test('several servers share a session, and take turns with it', async () => {
    const { url } = await startRedis();
    const servers = [await visit({ sessionStore: url }), await visit({ sessionStore: url })] as const;
    const { cookie } = await servers[0].ask('/add');
    await Promise.all(Array.from({ length: 20 }, (_, index) => servers[index % 2]?.as(cookie, '/slow-add')));
    expect((await servers[1].as(cookie, '/count')).text).toBe('21');
  });

  test('a record has the documented key and form, and each use renews its expiry', async () => {
    const { redis, ask, as } = await withClient();
    const { cookie } = await ask('/add');
    expect(await redis.get(keyOf(cookie))).toBe('{"version":1,"xml":"<session><seen/></session>"}');
    expect(await redis.ttl(keyOf(cookie))).toBeGreaterThan(50);
    await redis.expire(keyOf(cookie), 20);
    await as(cookie, '/count');
    expect(await redis.ttl(keyOf(cookie))).toBeGreaterThan(50);
  });

  test('a record of format version 1 opens', async () => {
    const { redis, as } = await withClient();
    await redis.set(keyOf(`session=${ID}`), readFileSync(new URL('fixtures/session-v1.json', import.meta.url), 'utf8'));
    expect((await as(`session=${ID}`, '/fixture')).text).toBe('Zoë 2 [a & b\r\n]');
  });

  test.each(['{"version":2}', 'damaged'])('the record %s is reported and left alone', async (record) => {
    const { redis, as, errors } = await withClient();
    await redis.set(keyOf(`session=${ID}`), record);
    expect(await as(`session=${ID}`, '/add')).toMatchObject({ text: '1', cookie: expect.not.stringContaining(ID) });
    expect(await redis.get(keyOf(`session=${ID}`))).toBe(record);
    expect(errors).toEqual([expect.stringMatching(/left as it is/)]);
  });

  test('while Redis is down, only the requests that need it fail', async () => {
    const { url, port, stop } = await startRedis();
    const { ask, as } = await visit({ sessionStore: url });
    const { cookie } = await ask('/add');
    await stop();
    const statuses = [
      await as(cookie, '/count'),
      await as(cookie, '/add'),
      await ask('/add'),
      await as(cookie, '/plain'),
    ];
    expect(statuses.map(({ status }) => status)).toEqual([503, 503, 503, 200]);
    await startRedis(port);
    await vi.waitUntil(async () => (await as(cookie, '/add')).status === 200, 20_000);
  });
});

test('a store that cannot be reached stops the start, and its password is not shown', async () => {
  const failure = await visit({ sessionStore: `redis://:hush@127.0.0.1:${await freePort()}` }).catch((error) => error);
  expect(failure.message).toMatch(/^Redis at redis:\/\/127\.0\.0\.1:\d+ cannot be used: .*ECONNREFUSED/);
  await expect(visit({ sessionStore: 'hush' })).rejects.toThrow(/must be a URL such as/);
});
