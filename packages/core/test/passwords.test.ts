import { ActiveTagsError, formatError } from '@active-tags/core';
import { expect, test } from 'vitest';

function format(sourceLine: string, column = 1) {
  const place = { uri: 'a.xcl', line: 1, column, sourceLine };
  const [, line, caret] = formatError(new ActiveTagsError('t:failed', 'It failed.', { place })).split('\n');
  return { line: line.slice('  1 | '.length), pointedAt: line.slice(caret.indexOf('^')) };
}

test.each([
  ['url="postgres://ann:secret@db/shop" a="{ @b }"', 'url="postgres://ann:***@db/shop" a="{ @b }"'],
  ["uri='https://ann:s@c/r#t@host:8080/'", "uri='https://ann:***@host:8080/'"],
  ['url="redis://:two words@host"', 'url="redis://:***@host"'],
  ['url="postgres://db/shop?password=secret&amp;user=ann"', 'url="postgres://db/shop?password=***&amp;user=ann"'],
  ['url="host=db password=secret user=ann"', 'url="host=db password=*** user=ann"'],
])('a source line shows no password: %s', (written, shown) => {
  expect(format(written).line).toBe(shown);
});

test.each([
  'uri="http://localhost:8080/{@id}"',
  'uri="http://localhost:8080/{ @id }"',
  'url="postgres://ann@db:5432/shop" name="{ @name }"',
  'select="{ user[@password=$given] }"',
])('a source line without one is unchanged: %s', (line) => {
  expect(format(line).line).toBe(line);
});

test('the caret stays at its word', () => {
  const line = 'url="postgres://ann:a-long-secret@db" wrong';
  expect(format(line, line.indexOf('wrong') + 1).pointedAt).toBe('wrong');
  expect(format(line, line.indexOf('secret') + 1).pointedAt).toBe('***@db" wrong');
});

test('nor does a message or the name of an input show one', () => {
  const uri = 'https://ann:secret@host/a.xml';
  expect(formatError(new ActiveTagsError('t:failed', `${uri} is empty.`, { input: { uri } }))).toBe(
    'https://ann:***@host/a.xml: error t:failed: https://ann:***@host/a.xml is empty.',
  );
});
