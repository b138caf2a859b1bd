import { once } from 'node:events';
import { type AddressInfo, connect as connectSocket, createServer, type Socket } from 'node:net';
import { formatError } from '@active-tags/core';
import { lacks, reflex, sheet } from '@active-tags/testing';
import pg from 'pg';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { testDatabase } from './common.ts';
import { PASSWORD, programs, startPostgres } from './postgres-server.ts';
import {
  attempt,
  CREATE,
  connect,
  echo,
  failure,
  gate,
  insert,
  KEYS,
  output,
  select,
  service,
  transaction,
  update,
  WAIT,
} from './sheets.ts';

describe.skipIf(lacks('PostgreSQL', programs !== undefined))('PostgreSQL', () => {
  let server: Awaited<ReturnType<typeof startPostgres>>;
  let admin: pg.Client;

  beforeAll(async () => {
    server = await startPostgres();
    admin = new pg.Client(server.url);
    await admin.connect();
  });

  afterAll(async () => {
    await admin?.end();
    await server?.stop();
  });

  async function emptyDatabase() {
    await admin.query('drop schema public cascade; create schema public');
    return server.url;
  }

  const OURS = "from pg_stat_activity where application_name = 'active-tags'";
  const countSessions = async (condition = 'true') => (await admin.query(`select ${OURS} and ${condition}`)).rowCount;
  const endSessions = () => admin.query(`select pg_terminate_backend(pid, 5000) ${OURS}`);
  const columns = (query: string, ...values: string[]) =>
    output(connect(server.url) + select(query, ...values) + echo("{ xcl:join($r/*, '|') }"));

  /** A server on loopback, whose sockets the test can cut. */
  async function listen(onSocket: (socket: Socket) => void) {
    const sockets: Socket[] = [];
    const listener = createServer((socket) => {
      sockets.push(socket.on('error', () => {}));
      onSocket(socket);
    }).listen(0, '127.0.0.1');
    await once(listener, 'listening');
    const cut = () => sockets.splice(0).map((socket) => socket.destroy());
    onTestFinished(() => void (cut() && listener.close()));
    const { port } = listener.address() as AddressInfo;
    return { url: server.url.replace(`:${server.port}/`, `:${port}/`), cut, close: () => listener.close() };
  }

  testDatabase(emptyDatabase);

  test('decimals, dates and JSON keep their text', async () => {
    const values = {
      numeric: '12345678901234567890.10',
      date: '2024-02-29',
      timestamp: '2024-03-31 02:30:00.123456',
      timestamptz: '2024-03-31 02:30:00.123456+00',
      interval: '1 mon 2 days',
      json: '[12345678901234567890]',
      boolean: 'false',
    };
    const query = `select ${Object.keys(values).map((type) => `?::${type}`)}`;
    expect(await columns(query, ...Object.values(values))).toBe(Object.values(values).join('|'));
  });

  test('decimals sort by value, booleans are booleans, and bytes go both ways', async () => {
    const query = select("select unnest('{10.50,9.10}'::numeric[]) as d, false as b, '\\x00ff'::bytea as x");
    const shown = echo("{ xcl:join(xcl:sort($r/d), ' ') } { boolean(value($r/b)) } { $r/x }");
    const back =
      select("select encode(?, 'hex') as h, ?::numeric as d", '{ $r/x }', '{ $r/d }') + echo('{ $r/h } { $r/d }');
    expect(await output(connect(server.url) + query + shown + back)).toBe('9.10 10.50 false AP8=\n00ff 10.50');
  });

  test('its own strings and comments hide a ?, and ?? is the operator', async () => {
    const query = String.raw`select $$?'$$ as a, $q$ $$ ? $q$ as b, E'\'?' as c, '\' as d, /* /* ? */ ? */ '["k"]'::jsonb ?? ? as e, (array[?])[1] as f limit?`;
    expect(await columns(query, 'k', 'x', '1')).toBe("?'| $$ ? |'?|\\|true|x");
  });

  test('a function is one statement', async () => {
    const atomic = update('create function one() returns int begin atomic select 0; select 1; end');
    const quoted = update('create function two() returns int language plpgsql as $$ begin return 2; end; $$');
    const tags = atomic + quoted + select('select one() + two() as v') + echo('{ $r/v }');
    expect(await output(connect(await emptyDatabase()) + tags)).toBe('3');
  });

  test('an error points at its word in the sheet', async () => {
    const { place } = await failure(connect(server.url) + select("select '😀', ?::int,\n ?::int, nmae", '1', '2'));
    expect([place.line, place.sourceLine.slice(place.column - 1, place.column + 3)]).toEqual([3, 'nmae']);
  });

  test('a failure that is recovered out of sight never looks like a commit', async () => {
    const call = attempt('<xcl:call name="again"/>');
    const tags = `<xcl:logic name="again">${insert(1)}</xcl:logic>${CREATE}${attempt(transaction(insert(1), call))}${KEYS}`;
    expect(await output(connect(await emptyDatabase()) + tags)).toBe('rdbms:constraint\nrdbms:aborted\n[]');
  });

  test('sessions end with the scope', async () => {
    await output(connect(server.url) + select('select 1'));
    await vi.waitFor(async () => expect(await countSessions()).toBe(0));
  });

  test('an idle session that the server ends is replaced', async () => {
    const { run } = await service(await emptyDatabase(), {});
    await endSessions();
    expect(await run('keys')).toBe('[]');
  });

  test.each(['the server', 'the network'])('a transaction ended by %s fails whole', async (cause) => {
    await emptyDatabase();
    const proxy = await listen((socket) => {
      const upstream = connectSocket(server.port, '127.0.0.1').on('error', () => {});
      socket
        .on('close', () => upstream.destroy())
        .pipe(upstream)
        .pipe(socket);
    });
    const { run } = await service(proxy.url, { slow: transaction(insert(1), WAIT, insert(2)) }, 'pool-size="1"');
    const { reached, open, options } = gate();
    const slow = run('slow', options);
    await reached;
    await (cause === 'the server' ? endSessions() : proxy.cut());
    open();
    await expect(slow).rejects.toMatchObject({ code: 'rdbms:lost' });
    expect(await run('keys')).toBe('[]');
  });

  test('a cancelled run stops its statement on the server', async () => {
    const { run } = await service(await emptyDatabase(), { slow: update('insert into t select 1 from pg_sleep(30)') });
    const controller = new AbortController();
    const slow = run('slow', { signal: controller.signal });
    await vi.waitFor(async () => expect(await countSessions("wait_event = 'PgSleep'")).toBe(1), 10_000);
    controller.abort(new Error('Enough.'));
    await expect(slow).rejects.toThrow('Enough.');
    await vi.waitFor(async () => expect(await countSessions("state = 'active'")).toBe(0), 10_000);
    expect(await run('keys')).toBe('[]');
  });

  test('a server that is silent or absent is named', async () => {
    const { url, close } = await listen(() => {});
    expect((await failure(connect(url, 'timeout="0.1"'))).message).toContain('did not answer in 0.1 s');
    close();
    expect((await failure(connect(url))).message).toMatch(/"postgres" at 127\.0\.0\.1:\d+: no server listens there/);
  });

  test.each([
    ['wr0ng-guess', 'rdbms:connect', 'password authentication failed'],
    ['wr0ng guess', 'rdbms:connect', 'password authentication failed'],
    ['wr0ng@guess', 'rdbms:connect', 'password authentication failed'],
    ['wr0ng/guess', 'rdbms:url', '%2F'],
    ['123/wr0ng-guess', 'rdbms:url', '%2F'],
    ['wr0ng#guess', 'rdbms:url', '%23'],
  ])('the password %s is not shown', async (password, code, message) => {
    const error = await failure(connect(server.url.replace(PASSWORD, password)));
    expect(error).toMatchObject({ code, message: expect.stringContaining(message) });
    expect(formatError(error)).toContain('postgres://tester:***@127.0.0.1');
    expect(formatError(error)).not.toMatch(/wr0ng|guess/);
  });

  test('the command line takes PGPASSWORD, and ends at once without a password', async () => {
    const files = { 's.xcl': sheet(connect(server.url.replace(`:${PASSWORD}`, '')) + echo('{ $db }')) };
    const given = await reflex(['run', 's.xcl'], { files, env: { PGPASSWORD: PASSWORD } });
    expect(given.out).toBe(`the PostgreSQL database "postgres" at 127.0.0.1:${server.port}\n`);
    const missing = await reflex(['run', 's.xcl'], { files, env: { PGPASSWORD: '' } });
    expect(missing).toMatchObject({ status: 1, err: expect.stringContaining('it needs a password') });
  });
});
