import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith, reflex, repositoryRoot } from '@active-tags/testing';
import { expect, test } from 'vitest';

/** Runs an example by the command in its first line, in a copy of the folder. */
async function runExample(name) {
  const cwd = folderWith();
  cpSync(join(repositoryRoot, 'examples/filters'), cwd, { recursive: true });
  const read = (path) => readFileSync(join(cwd, path), 'utf8');
  const { out, err, status } = await reflex(/reflex (.*) -->/.exec(read(name))[1].split(' '), { cwd });
  expect([status, err]).toEqual([0, '']);
  return { out, cwd, read };
}

test('split', async () => {
  const { cwd, read } = await runExample('split.xcl');
  expect(readdirSync(join(cwd, 'out')).sort()).toEqual(['order-1.xml', 'order-2.xml', 'order-3.xml']);
  expect(read('out/order-2.xml')).toMatch(/^<\?xml.*\n<order id="2".*Quay &amp; Sons.*<\/order>\n$/s);
});

test('aggregate', async () => {
  expect((await runExample('aggregate.xcl')).out).toBe('2 orders, 172.00 in all\n');
});

test('each record', async () => {
  const { out } = await runExample('each-record.xcl');
  expect(out.match(/<invoice .*/g)).toHaveLength(3);
  expect(out).toContain('<invoices>\n  <invoice number="1" to="Maison Dupont" units="14"/>');
});

test('log to XML', async () => {
  const { out } = await runExample('log-to-xml.xcl');
  expect(out).toContain(
    '<entry time="2026-03-02T09:15:41Z" level="WARN">slow query: price &lt; 10 &amp; in stock</entry>',
  );
  expect(out).toContain('<other line="5">while reading the reply</other>');
});

test('edit a configuration file', async () => {
  const before = readFileSync(join(repositoryRoot, 'examples/filters/config.xml'), 'utf8');
  const { read } = await runExample('edit-config.xcl');
  expect(read('config.xml')).toBe(before.replace('8080', '9090').replace('true', 'false'));
});
