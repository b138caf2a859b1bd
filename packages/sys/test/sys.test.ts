import { createEngine } from '@active-tags/core';
import { createSys } from '@active-tags/sys';
import { collector, outputOf, runTags, sheet } from '@active-tags/testing';
import xcl from '@active-tags/xcl';
import { expect, test } from 'vitest';

async function outputWith(options, body) {
  const stdout = collector();
  const compiled = await createEngine({ modules: [xcl, createSys(options)], stdout: stdout.output }).compile({
    text: sheet(body),
  });
  await compiled.run();
  return stdout.text();
}

test('given variables hide the environment, and arguments are a sequence', async () => {
  const body = `<xcl:echo value="{ $sys:env/PATH } { $sys:env/a.b } { count($sys:env/*) > 2 } { xcl:join($sys:args, '+') } { count($sys:env | $sys:env) }"/>`;
  expect(await outputWith({ env: { PATH: 'mine', 'a.b': 'c' }, args: ['x', 'x'] }, body)).toBe('mine c true x+x 1\n');
});

test('standard input can be read once', async () => {
  const read = '<xcl:parse source="{ $sys:in }"/><xcl:echo value="{ . }"/>';
  const stdin = [Buffer.from('<a>in</a>')];
  expect(await outputWith({ stdin }, read)).toBe('in\n');
  await expect(outputWith({ stdin }, read + read)).rejects.toThrow('already read');
});

test('the outputs', async () => {
  const body = ['out', 'err', 'null'].map((name) => `<xcl:echo value="${name}" output="{ $sys:${name} }"/>`).join('');
  expect(await runTags(body)).toMatchObject({ out: 'out', err: 'err\n' });
});

test('the working directory, the encoding and the time', async () => {
  const [cwd, encoding, now] = (
    await outputOf('<xcl:echo value="{ $sys:cwd/@io:path }|{ $sys:encoding }|{ sys:now() }"/>')
  ).split('|');
  expect([cwd, encoding, new Date(now).toISOString()]).toEqual([process.cwd(), 'UTF-8', now]);
});
