import { once } from 'node:events';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { createEngine, isPending } from '@active-tags/core';
import rdbms from '@active-tags/rdbms';
import { folderWith, reflex, sheet, startReflex } from '@active-tags/testing';
import xcl from '@active-tags/xcl';
import { expect, test } from 'vitest';
import { testDatabase } from './common.ts';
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

const MEMORY = connect('sqlite::memory:');
const newFile = () => `sqlite:${join(folderWith(), 'test.db')}`;

testDatabase(newFile);

test('a path is plain, relative to the sheet, and its folders are made', async () => {
  const folder = folderWith();
  await output(connect('sqlite:données/50% #1?.db') + CREATE, { folder });
  expect(readdirSync(join(folder, 'données'))).toEqual(['50% #1?.db']);
});

test.each([
  ['sqlite:notes.txt', 'rdbms:connect', /notes\.txt: file is not a database/],
  ['sqlite:.', 'rdbms:connect', /unable to open/],
  ['sqlite://a.db', 'rdbms:url', /must follow "sqlite:" directly/],
  ['sqlite:unknown://x/a.db', 'rdbms:url', /only local files/],
  ['a.db', 'rdbms:url', /Write sqlite:PATH/],
  ['{ $sys:env/NO_SUCH_VARIABLE }', 'rdbms:url', /is empty/],
])('%s is refused', async (url, code, message) => {
  const error = await failure(connect(url), { files: { 'notes.txt': 'Not a database. '.repeat(20) } });
  expect(error).toMatchObject({ code, message: expect.stringMatching(message) });
});

test('an engine without io opens no file', async () => {
  const path = join(folderWith(), 'a.db');
  const compiled = await createEngine({ modules: [xcl, rdbms] }).compile({ text: sheet(connect(`sqlite:${path}`)) });
  await expect(compiled.run()).rejects.toThrow('can touch no file');
  expect(existsSync(path)).toBe(false);
});

test('statements and transactions make no promise when nothing has to wait', async () => {
  const { start, run } = await service('sqlite::memory:', {
    add: insert(1) + transaction(insert(2), select('select 1')),
  });
  expect(isPending(start('add'))).toBe(false);
  expect(await run('keys')).toBe('[1 2]');
});

test('params keep their types, and text stays text', async () => {
  const values = ['007', '{ 7 }', '{ 5000000000 }', '{ 0.5 }', '{ true() }', '{ $big/n }'];
  const query = select(`select ${values.map((_, index) => `quote(?) as [c?${index}]`)}`, ...values);
  const out = await output(MEMORY + query + echo("{ xcl:join($r/*, ' ') }"), { properties: { big: { n: 2n ** 70n } } });
  expect(out).toBe("'007' 7 5000000000 0.5 1 '1180591620717411303424'");
});

test('a blob is Base64 as text, and bytes as a param or a source', async () => {
  const read = `${select("select cast('&lt;a>é&lt;/a>' as blob) as b")}<xcl:parse name="d" source="{ $r/b }"/>`;
  const tags = read + echo('{ $r/b } { $d/a }') + select('select hex(?) as h', '{ $r/b }') + echo('{ $r/h }');
  expect(await output(MEMORY + tags)).toBe('PGE+w6k8L2E+ é\n3C613EC3A93C2F613E');
});

test('text that is not UTF-8 is read with replacement characters', async () => {
  expect(await output(MEMORY + select("select cast(x'5a6fe9' as text) as v") + echo('{ $r/v }'))).toBe('Zo\uFFFD');
});

test('text is not cut at U+0000', async () => {
  const error = await failure(MEMORY + select('select ?', '{ $v }'), { properties: { v: 'a\0b' } });
  expect(error.message).toMatch(/Param 1 holds the character U\+0000/);
});

test('a trigger is one statement', async () => {
  const body = 'insert into t values (case when 1 then 2 end); insert into t values (3);';
  const trigger = update(`create trigger more after insert on t when new.k = 1 begin ${body} end;`);
  expect(await output(MEMORY + CREATE + trigger + insert(1) + KEYS)).toBe('[1 2 3]');
});

test('nothing is committed after SQLite itself has rolled back', async () => {
  const conflict = attempt(transaction(update('insert or rollback into t values (1)')));
  const out = await output(MEMORY + CREATE + attempt(transaction(insert(1), conflict, insert(2))) + KEYS);
  expect(out).toBe('rdbms:constraint\nrdbms:aborted\n[]');
});

test('transactions that overlap without nesting are both rolled back', async () => {
  // The start tag is sent with the first child, so the rule's transaction starts second and would end last.
  const stream = `<xcl:document name="s" style="stream"><a>${transaction(insert(1), '<b/>')}</a></xcl:document>`;
  const rule = `<xcl:rule pattern="a">${transaction(insert(2), attempt('<xcl:apply-rules/>'), insert(3))}</xcl:rule>`;
  const drain = `<xcl:filter source="{ $s }">${rule}</xcl:filter><xcl:transform source="{ . }" output="{ $sys:null }"/>`;
  const out = await output(MEMORY + CREATE + stream + attempt(drain) + transaction(insert(4)) + KEYS);
  expect(out).toMatch(/rdbms:aborted\n\[4\]$/);
});

test('a second connection waits for the file without stopping the first', async () => {
  const url = newFile();
  const { run } = await service(url, { slow: transaction(insert(1), WAIT) });
  const { reached, open, options } = gate();
  const slow = run('slow', options);
  await reached;
  const patient = output(connect(url) + select('insert into t values (2) returning k') + transaction(insert(3)) + KEYS);
  expect((await failure(connect(url, 'timeout="0.05"') + insert(4))).code).toBe('rdbms:busy');
  open();
  await slow;
  expect(await patient).toBe('[1 2 3]');
});

test('a process killed in a transaction leaves the old rows, and no lock', async () => {
  const many = update(
    'with recursive n(k) as (select 2 union all select k + 1 from n limit 600000) insert into t select k from n',
  );
  const stay = `<xcl:echo value="ready" output="{ $sys:err }"/><xcl:parse source="{ $sys:in }"/>`;
  const files = {
    'load.xcl': sheet(connect('sqlite:a.db') + CREATE + insert(1) + transaction(many, stay)),
    'keys.xcl': sheet(connect('sqlite:a.db', 'timeout="0.05"') + KEYS),
  };
  const { child, cwd } = startReflex(['run', 'load.xcl'], { files });
  await once(child.stderr, 'data');
  expect(statSync(join(cwd, 'a.db')).size).toBeGreaterThan(1e6);
  expect((await reflex(['run', 'keys.xcl'], { cwd })).err).toContain('rdbms:busy');
  child.kill('SIGKILL');
  await once(child, 'exit');
  expect(await reflex(['run', 'keys.xcl'], { cwd })).toMatchObject({ out: '[1]\n', err: '' });
  expect(readdirSync(cwd).sort()).toEqual(['a.db', 'keys.xcl', 'load.xcl']);
});
