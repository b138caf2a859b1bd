import rdbms from '@active-tags/rdbms';
import { runTags } from '@active-tags/testing';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { connect, echo, failure, output, select, update } from './sheets.ts';

const MEMORY = connect('sqlite::memory:');

test.each([
  ['select 1; drop table t', 'drop', 'holds one statement'],
  ['create trigger x after insert on t begin select 1; end; drop table t', 'drop', 'holds one statement'],
  ['/* go */ BEGIN', 'BEGIN', 'rdbms:transaction'],
  ['commit;', 'commit', 'rdbms:transaction'],
  ['select * from t where k = { $k }', '{', 'holds no expression'],
  ['select $1', '$1', 'Write ? for each parameter'],
  ['select ?1', '?1', 'Write ? for each parameter'],
  ['-- nothing', '--', 'must start with a statement'],
])('%s does not compile', async (query, at, message) => {
  const { code, place, message: said } = await failure(update(query));
  expect(code).toBe('rdbms:query');
  expect(said).toContain(message);
  expect(place.sourceLine.slice(place.column - 1, place.column - 1 + at.length)).toBe(at);
});

test('SQLite would take a named parameter for NULL', async () => {
  expect((await failure(MEMORY + select('select :who'))).message).toContain('in place of ":who"');
});

test('an expression in a string gets a warning, and JSON gets none', async () => {
  const { warnings } = await runTags(MEMORY + select(`select '{ $who }'`) + select(`select '{"$a": 1}'`), {
    modules: [rdbms],
  });
  expect(warnings.map(({ code }) => code)).toEqual(['rdbms:query']);
});

test('whatever strings and comments hold, the parameters are those that SQLite sees', async () => {
  const noise = fc.string({ unit: fc.constantFrom(...'?\'"`[];-/*$: a') });
  const hidden = fc.oneof(
    noise.map((text) => `'${text.replaceAll("'", "''")}' notnull`),
    noise.map((text) => `1 /* ${text.replaceAll('*/', '* /')} */`),
    noise.map((text) => `1 --${text}\n`),
    noise.map((text) => `(select 1 as [${text.replaceAll(']', '')}])`),
    noise.map((text) => `(select 1 as "${text.replaceAll('"', '""')}")`),
  );
  await fc.assert(
    fc.asyncProperty(fc.array(hidden, { minLength: 1, maxLength: 4 }), async (terms) => {
      const query = select(
        `select ${terms.map((term) => `(${term}) * ?`).join(' + ')} as v`,
        ...terms.map(() => '{ 2 }'),
      );
      expect(await output(MEMORY + query + echo('{ $r/v }'))).toBe(String(terms.length * 2));
    }),
    { numRuns: 60 },
  );
});
