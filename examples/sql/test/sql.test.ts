import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith, reflex, repositoryRoot } from '@active-tags/testing';
import { expect, test } from 'vitest';

const example = (name: string) => join(repositoryRoot, 'examples/sql', name);

test('orders become a report, and a file that is cut short adds nothing', async () => {
  const later = readFileSync(example('orders.xml'), 'utf8').replaceAll('id="1', 'id="2');
  const cwd = folderWith({ 'cut.xml': later.slice(0, later.lastIndexOf('<item')) });
  const run = (name: string, ...args: string[]) => reflex(['run', example(name), ...args], { cwd });

  expect(await run('import.xcl')).toMatchObject({ out: 'orders.db holds 4 orders.\n', err: '' });
  expect(await run('import.xcl', '-Dinput=cut.xml')).toMatchObject({
    status: 1,
    err: expect.stringMatching(/^cut\.xml:/),
  });
  expect((await run('import.xcl')).err).toMatch(/orders\.xml:3:3: error rdbms:constraint/);

  const { out } = await run('report.xcl');
  const cells = [...out.matchAll(/<(?:h2|th|td)>([^<]*)/g)].map((match) => match[1]).join('|');
  expect(cells.replaceAll('|Customer|Orders|Amount', '')).toBe(
    "France|Éloi &amp; Fils|2|292.00|Atelier Nord|1|12.60|Total|3|304.60|Ireland|O'Hara Tools|1|119.00|Total|1|119.00",
  );
});
