import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { findProgram, lacksProgram, repositoryRoot } from '@active-tags/testing';
import { build } from 'esbuild';
import { type Browser, chromium, type Page } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { root, stylesheet, value } from './support.ts';

// Of the built package, as a user would bundle it.
const { outputFiles } = await build({
  entryPoints: [join(repositoryRoot, 'packages/xslt/dist/index.js')],
  // Or else the repository's own tsconfig would lead to the sources.
  tsconfigRaw: {},
  bundle: true,
  minify: true,
  format: 'esm',
  platform: 'browser',
  write: false,
});
const bundle = outputFiles[0].text;

test('the whole package bundles for a browser in at most 100 kB, gzipped', () => {
  expect(gzipSync(bundle).length).toBeLessThanOrEqual(100_000);
});

const FILES = {
  '/': ['text/html', '<!DOCTYPE html><title>Page</title><ul id="list"><li @click="x">one<br>two</li></ul>'],
  '/xslt.js': ['text/javascript', bundle],
  '/lib.xsl': ['text/xsl', stylesheet(root(`<p>${value("document('latin.xml')")}</p>`))],
  '/latin.xml': ['application/xml', Buffer.from('<?xml version="1.0" encoding="ISO-8859-1"?><d>café</d>', 'latin1')],
};

describe.skipIf(lacksProgram('chromium'))('XSLTProcessor in Chromium', () => {
  const server = createServer(({ url }, response) => {
    const [type, body] = FILES[url] ?? ['text/plain', ''];
    response.writeHead(url in FILES ? 200 : 404, { 'content-type': type }).end(body);
  });
  let browser: Browser;
  let page: Page;

  beforeAll(async () => {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    browser = await chromium.launch({
      executablePath: findProgram('chromium'),
      args: ['--disable-gpu', '--disable-quic'],
    });
    page = await browser.newPage();
    await page.goto(`http://127.0.0.1:${server.address().port}/`);
    await page.evaluate(`import('/xslt.js').then(({ XSLTProcessor }) => {
      window.xml = (text) => new DOMParser().parseFromString(text, 'application/xml');
      window.processorFor = (text, options) => {
        const processor = new XSLTProcessor(options);
        processor.importStylesheet(xml(text));
        return processor;
      };
    })`);
  });

  afterAll(async () => {
    await browser?.close();
    server.close();
  });

  test('a fragment for a page holds HTML elements, and text stays text', async () => {
    const text = stylesheet(
      root(`<tr><td>${value('r')}</td><td><xsl:value-of select="r" disable-output-escaping="yes"/></td></tr>`),
    );
    const found = await page.evaluate((text) => {
      const fragment = processorFor(text).transformToFragment(xml('<r>&lt;b>x&lt;/b></r>'), document);
      const row = fragment.firstChild;
      return [
        fragment.childNodes.length,
        row instanceof HTMLTableRowElement,
        row.ownerDocument === document,
        row.innerHTML,
      ];
    }, text);
    expect(found).toEqual([1, true, true, '<td>&lt;b&gt;x&lt;/b&gt;</td><td><b>x</b></td>']);
  });

  test('each output method gives its kind of document and fragment', async () => {
    const texts = ['xml', 'html', 'text'].map((method) =>
      stylesheet(`<xsl:output method="${method}"/>${root('<s:svg xmlns:s="urn:s" a="1">é&lt;</s:svg>')}`),
    );
    const found = await page.evaluate(
      (texts) =>
        texts.map((text) => {
          const result = processorFor(text).transformToDocument(xml('<r/>'));
          const fragment = processorFor(text).transformToFragment(xml('<r/>'), xml('<r/>'));
          return [
            result.contentType,
            result.documentElement.namespaceURI,
            result.documentElement.textContent.trim(),
            fragment.textContent,
          ];
        }),
      texts,
    );
    expect(found).toEqual([
      ['application/xml', 'urn:s', 'é<', 'é<'],
      ['text/html', 'http://www.w3.org/1999/xhtml', 'é<', 'é<'],
      ['text/html', 'http://www.w3.org/1999/xhtml', 'é<', 'é<'],
    ]);
  });

  test('the identity transform keeps a DOM document, and takes an element of the page', async () => {
    const source = '<?p d?><r xmlns="urn:d" xmlns:p="urn:p" p:a="1"><!--c--><e xmlns="">t</e></r>';
    const found = await page.evaluate(
      ([text, source]) => {
        const processor = processorFor(text);
        const write = (node) => new XMLSerializer().serializeToString(processor.transformToDocument(node));
        return [write(xml(source)), write(document.getElementById('list'))];
      },
      [stylesheet(root('<xsl:copy-of select="."/>')), source],
    );
    expect(found).toEqual([source, '<ul xmlns="http://www.w3.org/1999/xhtml" id="list"><li>one<br />two</li></ul>']);
  });

  test('parameters are set, read, removed and cleared', async () => {
    const text = stylesheet(`<xsl:param name="a">-</xsl:param><xsl:param name="n:b" xmlns:n="urn:n">-</xsl:param>
      <xsl:template match="/" xmlns:n="urn:n">${value('concat($a, $n:b)')}</xsl:template>`);
    const found = await page.evaluate((text) => {
      const processor = processorFor(text);
      const run = () => processor.transformToFragment(xml('<r/>'), document).textContent;
      processor.setParameter(null, 'a', 1);
      processor.setParameter('urn:n', 'b', xml('<x>node</x>').documentElement);
      const results = [run(), processor.getParameter('', 'a')];
      processor.removeParameter(null, 'a');
      results.push(run(), processor.getParameter(null, 'a'));
      processor.clearParameters();
      results.push(run());
      processor.reset();
      try {
        run();
      } catch (error) {
        results.push(error.code);
      }
      return results;
    }, text);
    expect(found).toEqual(['1node', 1, '-node', null, '--', 'xslt:not-a-stylesheet']);
  });

  /** The text of the result, or the error. */
  const attempt = (declarations, source = '<r/>', files = undefined) =>
    page.evaluate(
      ([text, source, files]) => {
        try {
          const options = files && { read: (uri) => files[new URL(uri).pathname] };
          return processorFor(text, options).transformToFragment(xml(source), document).textContent;
        } catch ({ code, message, place }) {
          return { code, message, sourceLine: place?.sourceLine };
        }
      },
      [stylesheet(declarations), source, files],
    );

  test('a stylesheet loads what it names from the origin of the page', async () => {
    expect(await attempt('<xsl:import href="lib.xsl"/>')).toBe('café');
    expect(await attempt('<xsl:import href="none.xsl"/>')).toMatchObject({ code: 'io:not-found' });
    const otherOrigin = `http://localhost:${server.address().port}/lib.xsl`;
    expect(await attempt(`<xsl:import href="${otherOrigin}"/>`)).toMatchObject({ code: 'xml:external' });
  });

  test('what the source names is read only through the read option', async () => {
    const declarations = root(value('document(r)'));
    expect((await attempt(declarations, '<r>latin.xml</r>')).message).toContain('XSLTProcessor({ read })');
    expect(await attempt(declarations, '<r>d.xml</r>', { '/d.xml': '<d>given</d>' })).toBe('given');
  });

  test('an error shows its line, and so does a stylesheet that DOMParser could not read', async () => {
    expect(await attempt(root('<xsl:iff/>'))).toMatchObject({
      code: 'xslt:unknown-element',
      sourceLine: root('<xsl:iff/>'),
    });
    expect(await attempt(root('<a></b>'))).toMatchObject({
      code: 'xml:fatal-error',
      message: expect.stringContaining('line 2'),
    });
  });
});
