import { gzipSync } from 'node:zlib';
import { reflex } from '@active-tags/testing';
import { expect, test } from 'vitest';

const files = {
  'a.json': '{"a": {"n": 1.50, "tags": ["x"]}}',
  'a.ndjson.gz': gzipSync('{"n":1}\n{"n":2}\n'),
  'A.CSV': 'a;b,c\nx;y,z\n',
  'a.htm': '<li>a<li>b',
};

test.each([
  [['a | a/n | a/tags', 'a.json'], '{"n":1.50,"tags":["x"]}\n1.50\nx\n'],
  [['sum(item/n)', 'a.ndjson.gz'], '3\n'],
  [['//a', 'A.CSV', '--with', 'separator=;'], '<a>x</a>\n'],
  [['count(/html/body/li)', 'a.htm'], '2\n'],
  [['item[2]', '-', '--format', 'json'], '8\n'],
])('reflex query %j', async (args, out) => {
  expect(await reflex(['query', ...args], { files, stdin: '[7, 8]' })).toMatchObject({ out, err: '', status: 0 });
});

test.each([
  [['.', 'a.json', '--format', 'jsn'], 2, /"json"/],
  [['.', 'A.CSV', '--with', 'seperator=;'], 2, /"separator"/],
  [['.', 'A.CSV'], 1, /^A\.CSV:1: error xcl:ambiguous-csv/],
  [['.', 'none.json'], 1, /io:not-found/],
])('reflex query %j fails', async (args, status, message) => {
  const result = await reflex(['query', ...args], { files });
  expect(result.err).toMatch(message);
  expect(result.status).toBe(status);
});
