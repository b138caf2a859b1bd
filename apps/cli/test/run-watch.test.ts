import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { sheet, stylesheet } from '@active-tags/testing';
import { expect, test } from 'vitest';
import { startFollowing, until } from './servers.ts';

function watch(files: Record<string, string>) {
  const { cwd, printed } = startFollowing(['run', 's.xcl', '--watch'], { files });
  const runs = () => printed.err.split('Waiting for changes').length - 1;
  /** Saves as editors do, and gives what the next run prints. */
  async function save(name: string, text: string) {
    await until(() => runs() > 0);
    const [before, { length }] = [runs(), printed.out];
    writeFileSync(join(cwd, '.draft'), text);
    renameSync(join(cwd, '.draft'), join(cwd, name));
    await until(() => runs() > before);
    return printed.out.slice(length).trim();
  }
  return { cwd, printed, runs, save };
}

test('it runs again when the sheet, an input, an import or a folder changes, and survives a broken edit', async () => {
  const tags = `<xcl:transform source="a.xml" stylesheet="a.xsl" output="{ $sys:out }"/>
    <xcl:echo value=" { count(io:file('d')//*) } { io:exists('flag') }"/>`;
  const imported = (text: string) =>
    stylesheet(`<xsl:template match="/">${text}<xsl:value-of select="."/></xsl:template>`);
  const { save, printed } = watch({
    's.xcl': sheet(tags),
    'a.xml': '<a>1</a>',
    'a.xsl': stylesheet('<xsl:import href="b.xsl"/><xsl:output method="text"/>'),
    'b.xsl': imported('b'),
    'd/e/f': '',
  });
  expect(await save('a.xml', '<a>2</a>')).toBe('b2 2 false');
  expect(await save('b.xsl', imported('c'))).toBe('c2 2 false');
  expect(await save('d/e/g', '')).toBe('c2 3 false');
  expect(await save('flag', '')).toBe('c2 3 true');
  expect(await save('s.xcl', '<broken')).toBe('');
  expect(printed.err).toMatch(/s\.xcl changed\.\ns\.xcl:1:\d+: error [\s\S]*Failed\./);
  expect(await save('s.xcl', sheet('<xcl:echo value="mended"/>'))).toBe('mended');
});

test("a run's own writing does not start another", async () => {
  const { cwd, runs, save } = watch({
    's.xcl': sheet(`<xcl:set name="n" value="{ io:text('n.txt') + 1 + 0 * count(io:file('.')/*) }"/>
      <io:save content="{ $n }" uri="n.txt"/><io:save content="" uri="made-{ $n }"/>`),
    'n.txt': '0',
  });
  await save('n.txt', '10');
  await sleep(500);
  expect([runs(), readFileSync(join(cwd, 'n.txt'), 'utf8')]).toEqual([2, '11']);
});
