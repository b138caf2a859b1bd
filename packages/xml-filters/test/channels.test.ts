import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith } from '@active-tags/testing';
import { describe, expect, test } from 'vitest';
import { failureOf, filter, filtering, forward, rule } from './support.ts';

const INPUT = '<r><o><a>é€</a></o></r>';

function toChannel(params: Record<string, string>) {
  const tags = Object.entries(params).map(([name, value]) => `<xcl:param name="${name}" value="${value}"/>`);
  return `<xcl:channel name="c" output="c.out" root="all">${tags.join('')}</xcl:channel>${rule('o', forward('', 'c'))}`;
}

describe('output options', () => {
  test.each([
    [{ 'xsl:method': 'text' }, 'é€', 'utf8'],
    [
      { 'xsl:encoding': 'ISO-8859-1' },
      '<?xml version="1.0" encoding="ISO-8859-1"?>\n<all><o><a>é&#8364;</a></o></all>\n',
      'latin1',
    ],
    [
      { 'xsl:indent': 'yes', 'xsl:omit-xml-declaration': '{ true() }' },
      '<all>\n  <o>\n    <a>é€</a>\n  </o>\n</all>\n',
      'utf8',
    ],
    [
      { 'xsl:cdata-section-elements': 'a', 'xsl:omit-xml-declaration': 'yes' },
      '<all><o><a><![CDATA[é€]]></a></o></all>\n',
      'utf8',
    ],
  ])('%o hold for the channel alone', async (params, expected, encoding) => {
    const { out, folder } = await filter(INPUT, toChannel(params));
    expect([out, readFileSync(join(folder, 'c.out'), encoding)]).toEqual(['<r/>', expected]);
  });

  test.each([
    [{ indent: 'yes' }, 'such as xsl:indent'],
    [{ 'xsl:indnet': 'yes' }, 'Did you mean "indent"?'],
    [{ 'xsl:cdata-section-elements': 'p:a' }, 'is not declared'],
    [{ 'xsl:encoding': 'UTF-9' }, '"UTF-9" is unknown'],
  ])('%o is refused, and leaves no file', async (params, message) => {
    const folder = folderWith({ 'in.xml': INPUT });
    const error = await failureOf(filtering(toChannel(params)), { folder });
    expect([error.message, error.place.line]).toEqual([expect.stringContaining(message), 3]);
    expect(readdirSync(folder)).toEqual(['in.xml']);
  });
});
