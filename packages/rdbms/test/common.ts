// What must hold on every database.
import { formatError } from '@active-tags/core';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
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
  RAISE,
  select,
  service,
  transaction,
  update,
  WAIT,
} from './sheets.ts';

/** `emptyDatabase` gives the URL of a database without tables, which several connections can open. */
export function testDatabase(emptyDatabase: () => string | Promise<string>) {
  const run = async (...tags: string[]) => output(connect(await emptyDatabase()) + tags.join('\n'));
  const fail = async (...tags: string[]) => failure(connect(await emptyDatabase()) + tags.join('\n'));

  describe('statements', () => {
    test('rows have a child for each column that is not NULL', async () => {
      const query = select("select 1 as a, null as b, '' as c, 2 as a union all select 3, 'x', 'y', 4");
      const shown = echo("{ name($r) } { count($r) } { count($r[1]/b) } { count($r[1]/c) } { xcl:join($r/a, ',') }");
      expect(await run(query, shown)).toBe('row 2 0 1 1,2,3,4');
    });

    test('an update counts its own rows', async () => {
      const counted = (query: string) => update(query) + echo('{ $n }');
      const queries = [
        'insert into t values (1), (2), (3)',
        'create index i on t (k)',
        'delete from t where k > 1 returning k',
        'update t set k = 9 where k = 5',
      ];
      expect(await run(CREATE, ...queries.map(counted))).toBe('3\n0\n2\n0');
    });

    test('a select may change rows, and follows a table that changes', async () => {
      const turn = select('select * from t') + echo('{ name($r/*[last()]) }');
      const alter = attempt(update("alter table t add column v text default 'x'"));
      const loop = `<xcl:for-each select="{ xcl:range(1, 2) }">${turn}${alter}</xcl:for-each>`;
      const out = await run(CREATE, select('insert into t values (7) returning k'), echo('{ $r/k }'), loop);
      expect(out).toBe('7\nk\nv\nrdbms:failed');
    });

    test('a ? in a string, a name or a comment is no parameter', async () => {
      const query = `select 'it''s ?' as "a?", /* ? ' */ ? as b -- ? '\n, ? as c;`;
      expect(await run(select(query, 'x', 'y'), echo("{ xcl:join($r/*, '|') }"))).toBe("it's ?|x|y");
    });

    test('a comment ends with its line, though XML makes a space of the line break', async () => {
      const remove = update('delete from t -- the old ones\r\n  where k = 1 -- only');
      expect(await run(CREATE, insert(1), insert(2), remove, KEYS)).toBe('[2]');
    });

    test('any text comes back as it went in', async () => {
      const tags = select('select cast(? as text) as v', '{ $text }') + echo('{ $r/v = $text }');
      const { run } = await service(await emptyDatabase(), { tags });
      const unit = fc.oneof(fc.constantFrom(...'\'"\\?$;-{}\n'), fc.string({ unit: 'grapheme', maxLength: 1 }));
      await fc.assert(
        fc.asyncProperty(fc.string({ unit }), async (text) => {
          expect(await run('tags', { properties: { text } })).toBe('true');
        }),
      );
    });

    test('numbers keep their values, and sort by them', async () => {
      const out = await run(
        update('create table t (i bigint, f double precision)'),
        update('insert into t values (?, ?)', '9223372036854775807', '{ 0.1 + 0.2 }'),
        update('insert into t values (?, ?)', '{ 9007199254740991 }', '{ 1 div 100000000000000000000 }'),
        update('insert into t values (?, ?)', '{ -10 }', '{ $none }'),
        select('select * from t order by i desc'),
        echo("{ xcl:join(xcl:sort($r/i), ' ') }/{ xcl:join($r/f, ' ') }"),
        select('select count(*) as n from t where i = ?', '{ $r[1]/i }'),
        echo('{ $r/n }'),
      );
      expect(out).toBe('-10 9007199254740991 9223372036854775807/0.30000000000000004 0.00000000000000000001\n1');
    });

    test('an empty node-set and a null are NULL, and an empty element is empty text', async () => {
      const query = select(
        'select cast(? as text) as a, cast(? as text) as b, cast(? as text) as c',
        '{ $o/no }',
        '{ $o/null }',
        '{ $d/e }',
      );
      const tags = `${connect(await emptyDatabase())}<xcl:parse name="d" text="&lt;e/>"/>${query}${echo('{ count($r/*) } { name($r/*) }')}`;
      expect(await output(tags, { properties: { o: { null: null } } })).toBe('1 c');
    });

    test.each([
      [select('select ?, ?', '1'), 'rdbms:param', 'The query has 2 "?", but the tag has 1 param.'],
      [select('select ?', "{ number('x') }"), 'rdbms:param', 'Param 1 is NaN'],
      [select('select * from absent'), 'rdbms:failed', 'absent'],
      [CREATE + insert(1) + insert(1), 'rdbms:constraint', 'constraint'],
      [CREATE + insert(1) + select('insert into t values (1) returning k'), 'rdbms:constraint', 'constraint'],
    ])('an error has its code, cause and place: %#', async (tags, code, message) => {
      const error = await fail('', tags);
      expect([error.code, error.place.line]).toEqual([code, 3]);
      expect(formatError(error)).toContain(message);
    });

    test('a connection ends with its scope', async () => {
      const open = `${connect(await emptyDatabase())}<xcl:set name="db" scope="global" value="{ $db }"/>`;
      const error = await failure(
        `<xcl:logic name="open">${open}</xcl:logic><xcl:call name="open"/>${select('select 1')}`,
      );
      expect(error.code).toBe('rdbms:closed');
    });
  });

  describe('a transaction', () => {
    test('commits at its end, and rolls back on an error', async () => {
      const failed = attempt(transaction(insert(2), insert(1)));
      const out = await run(CREATE, transaction(insert(1)), failed, attempt(transaction(insert(3), RAISE)), KEYS);
      expect(out).toBe('rdbms:constraint\nxcl:raised\n[1]');
    });

    test('is rolled back before its own fallback runs', async () => {
      expect(await run(CREATE, transaction(insert(1), RAISE, `<xcl:fallback>${insert(2)}</xcl:fallback>`), KEYS)).toBe(
        '[2]',
      );
    });

    test('inside another is a savepoint', async () => {
      const inner = attempt(transaction(insert(2), transaction(insert(3)), insert(1)));
      const undone = attempt(transaction(transaction(insert(5)), RAISE));
      const out = await run(CREATE, transaction(insert(1), inner, transaction(insert(4))), undone, KEYS);
      expect(out).toBe('rdbms:constraint\nxcl:raised\n[1 4]');
    });

    test('goes on after a statement that a fallback recovers', async () => {
      const out = await run(CREATE, transaction(insert(1), attempt(insert(2), insert(1)), insert(3)), KEYS);
      expect(out).toBe('rdbms:constraint\n[1 2 3]');
    });

    test('that cannot commit is rolled back', async () => {
      const child = update('create table c (k integer references t deferrable initially deferred)');
      const out = await run(CREATE, child, attempt(transaction(insert(1), update('insert into c values (2)'))), KEYS);
      expect(out).toBe('rdbms:constraint\n[]');
    });

    test.each([
      ['<xcl:break/>', '[1]'],
      ['<xcl:continue/>', '[1 2]'],
      ['<xcl:exit/>', '[1]'],
      ['<xcl:exit status="3"/>', '[]'],
    ])('left by %s keeps %s', async (jump, keys) => {
      const loop = `<xcl:for-each select="{ xcl:range(1, 2) }">${transaction(insert('{ . }'), jump, insert(9))}</xcl:for-each>`;
      const { run } = await service(await emptyDatabase(), { loop });
      await run('loop');
      expect(await run('keys')).toBe(keys);
    });

    test('takes in a stream that was made before it', async () => {
      const stream = `<xcl:document name="s" style="stream"><a>${insert(1)}</a></xcl:document>`;
      const consume = '<xcl:transform source="{ $s }" output="{ $sys:null }"/>';
      expect(await run(CREATE, stream, attempt(transaction(consume, KEYS, RAISE)), KEYS)).toBe('[1]\nxcl:raised\n[]');
    });
  });

  describe('the rules of a filter', () => {
    const READ = '<xcl:parse name="s" source="in.xml" style="stream"/>';
    const DRAIN = '<xcl:transform source="{ $s }" output="{ $sys:null }"/>';
    const rule = (pattern: string, ...tags: string[]) =>
      `<xcl:filter name="s" source="{ $s }"><xcl:rule pattern="${pattern}">${tags.join('')}</xcl:rule></xcl:filter>`;
    const load = async (xml: string, ...tags: string[]) =>
      output(connect(await emptyDatabase()) + CREATE + READ + tags.join('') + KEYS, { files: { 'in.xml': xml } });
    const add = insert('{ @k }');

    test.each([
      ['<a><b k="1"/><b k="2"/></a>', '[1 2]'],
      ['<a><b k="1"/><b k="2"/><b k="1"/><b k="3"/></a>', 'rdbms:constraint\n[]'],
      ['<a><b k="1"/><b k="2"/></c>', 'xml:fatal-error\n[]'],
    ])('load all of %s or nothing', async (xml, keys) => {
      expect(await load(xml, rule('b', add), attempt(transaction(DRAIN)))).toBe(keys);
    });

    test('may hold a transaction around the children', async () => {
      const each = `<xcl:rule pattern="g">${attempt(transaction('<xcl:apply-rules/>'))}</xcl:rule>`;
      const filter = rule('b', add).replace('<xcl:rule', `${each}$&`);
      const xml = '<a><g><b k="1"/></g><g><b k="2"/><b k="1"/></g><g><b k="3"/></g><g><b k="4"/></x></a>';
      expect(await load(xml, filter, attempt(DRAIN))).toMatch(/^rdbms:constraint\n.*xml:fatal-error\n\[1 3\]$/s);
    });

    test('of two filters take turns', async () => {
      const xml = `<a>${Array.from({ length: 5 }, (_, k) => `<b k="${k}"/>`).join('')}</a>`;
      const both = rule('b', add, '<xcl:forward/>') + rule('b', insert('{ @k + 5 }'));
      expect(await load(xml, both, transaction(DRAIN))).toBe('[0 1 2 3 4 5 6 7 8 9]');
    });

    test('are rolled back with a filter before them that fails', async () => {
      const first = rule('b', '<xcl:raise xcl:if="{ @k = 3 }" message="Stop."/><xcl:forward/>');
      const xml = '<a><b k="1"/><b k="2"/><b k="3"/></a>';
      const out = await load(xml, first, rule('b', add), attempt(transaction(DRAIN)), select('select 1').repeat(5));
      expect(out).toBe('xcl:raised\n[]');
    });
  });

  describe('a shared connection', () => {
    test("keeps other runs' statements out of a transaction", async () => {
      const parts = { failing: transaction(insert(1), WAIT, RAISE), other: insert(2) + KEYS };
      const { run } = await service(await emptyDatabase(), parts);
      const { reached, open, options } = gate();
      const failed = expect(run('failing', options)).rejects.toThrow('Stop.');
      await reached;
      const other = run('other');
      setTimeout(open, 30);
      await failed;
      expect([await other, await run('keys')]).toEqual(['[2]', '[2]']);
    });

    test('serves many transactions at once', async () => {
      const odd = '<xcl:raise xcl:if="{ $k mod 2 = 1 }" message="Odd."/>';
      const parts = { add: attempt(transaction(insert('{ $k }'), WAIT, odd)) };
      const { run } = await service(await emptyDatabase(), parts, 'pool-size="3"');
      const gate = { pass: () => new Promise((resolve) => setTimeout(resolve)) };
      const keys = Array.from({ length: 40 }, (_, k) => k);
      await Promise.all(keys.map((k) => run('add', { properties: { k, gate } })));
      expect(await run('keys')).toBe(`[${keys.filter((k) => k % 2 === 0).join(' ')}]`);
    });

    test('stops waiting for its turn at the timeout, or when cancelled', async () => {
      const parts = { slow: transaction(insert(1), WAIT), other: insert(2) };
      const { run } = await service(await emptyDatabase(), parts, 'pool-size="1" timeout="1"');
      const { reached, open, options } = gate();
      const slow = run('slow', options);
      await reached;
      await expect(run('other', { signal: AbortSignal.timeout(10) })).rejects.toMatchObject({ name: 'TimeoutError' });
      await expect(run('other')).rejects.toMatchObject({ code: 'rdbms:busy' });
      open();
      await slow;
      expect(await run('keys')).toBe('[1]');
    });

    test('rolls back for a run that is cancelled', async () => {
      const { run } = await service(await emptyDatabase(), { slow: transaction(insert(1), WAIT) });
      const [{ reached, open, options }, controller] = [gate(), new AbortController()];
      const slow = run('slow', { ...options, signal: controller.signal });
      await reached;
      controller.abort(new Error('Enough.'));
      open();
      await expect(slow).rejects.toThrow('Enough.');
      expect(await run('keys')).toBe('[]');
    });

    test('rolls back what is open when it is closed', async () => {
      const url = await emptyDatabase();
      const { run, close } = await service(url, { slow: transaction(insert(1), WAIT) }, 'pool-size="1" timeout="600"');
      const { reached, open, options } = gate();
      const slow = run('slow', options);
      await reached;
      const queued = run('keys').catch((error) => error);
      await close();
      expect(await output(connect(url) + insert(1) + KEYS)).toBe('[1]');
      open();
      await expect(slow).rejects.toMatchObject({ code: 'rdbms:closed' });
      expect(await queued).toMatchObject({ code: 'rdbms:closed' });
    });
  });
}
