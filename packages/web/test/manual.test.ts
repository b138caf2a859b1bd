import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { repositoryRoot, stylesheet } from '@active-tags/testing';
import { expect, test } from 'vitest';
import { FORM, multipart, site } from './site.ts';

test('the examples of docs/web.md work as one service', async () => {
  const page = readFileSync(join(repositoryRoot, 'docs/web.md'), 'utf8');
  const blocks = [...page.matchAll(/^```xml.*\n([\s\S]*?)^```/gm)].map(([, block]) => block);
  const { ask, post, textAt, errors, warnings } = await site(blocks.join('').replace(/<\/?web:service[^>]*>/g, ''), {
    files: { 'w/orders/1.xml': '<order>one</order>', 'w/WEB-INF/order.xsl': stylesheet('<xsl:output method="text"/>') },
  });
  const invoice = '<i><price>1</price><price>2</price></i>';

  expect(await textAt('/hello.xml?who=Ada')).toContain('<greeting>Hello, Ada</greeting>');
  expect(await textAt('/orders/1.html')).toBe('one');
  expect(await ask('/orders/2.html')).toMatchObject({ status: 404, text: expect.stringContaining('no such order') });
  expect((await post('/total', 'application/xml', invoice)).text).toBe('3');
  const upload = await multipart([['invoice', new File([invoice], 'a.xml')]]);
  expect((await post('/upload', ...upload)).text).toBe('a.xml has 2 prices');
  expect(await ask('/report')).toMatchObject({ status: 201, cookie: 'last-report=today' });

  const headers = { cookie: (await post('/login', FORM, 'user=Ada')).cookie };
  expect(await textAt('/account.txt', { headers })).toBe('You are Ada');
  await post('/logout', FORM, '', headers);
  expect((await ask('/account.txt', { headers })).headers.location).toBe('/login.html');
  expect([errors, warnings]).toEqual([[], []]);
});
