import { join } from 'node:path';
import { findProgram, lacksProgram, repositoryRoot } from '@active-tags/testing';
import { chromium } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { startServer } from './servers.ts';

test.skipIf(lacksProgram('chromium'))('a visitor of the example shop fills a basket and orders it', async () => {
  const { url, printed } = await startServer([join(repositoryRoot, 'examples/shop')]);
  const browser = await chromium.launch({
    executablePath: findProgram('chromium'),
    args: ['--disable-gpu', '--disable-quic'],
  });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const press = async (name: string, role: 'button' | 'link' = 'button') => {
    await Promise.all([page.waitForEvent('load'), page.getByRole(role, { name, exact: true }).click()]);
  };
  const summary = async () => (await page.locator('aside').innerText()).replace(/[\s✕]+/g, ' ');

  await page.goto(url);
  expect(await page.locator('.shelf').evaluate((shelf) => getComputedStyle(shelf).display)).toBe('grid');
  for (const name of ['Add Sencha', 'Add Pu’er', 'Add Assam', 'Add Sencha', 'Remove Assam']) await press(name);
  expect(await summary()).toBe('Your basket 2 × Sencha €17.00 1 × Pu’er €12.40 Total €29.40 Order');
  expect(await page.evaluate(() => document.cookie)).toBe('');

  const stranger = await browser.newPage();
  await stranger.goto(`${url}order`);
  expect(await stranger.locator('aside').innerText()).toContain('Nothing in it yet.');

  const name = 'Zoë "><b>&amp;';
  await press('Order', 'link');
  await page.getByLabel('Name').fill(name);
  await press('Place the order');
  expect(await page.getByRole('alert').allInnerTexts()).toEqual(['An address looks like ada@example.org.']);
  expect(await page.getByLabel('Name').inputValue()).toBe(name);

  await page.getByLabel('Email').fill('zoe@example.org');
  await press('Place the order');
  expect(await page.locator('h1').innerText()).toBe(`Thank you, ${name}`);
  expect(await summary()).toBe('Your order 2 × Sencha €17.00 1 × Pu’er €12.40 Total €29.40');
  await press('Back to the shelf', 'link');
  expect(await summary()).toBe('Your basket Nothing in it yet.');
  expect(printed.err).toBe('');
});
