import { Resolver } from '@active-tags/xml';
import { describe, expect, test } from 'vitest';
import { among, bytesOf, fileScheme, flat, thrownBy } from './reading.ts';

const plain = (files = {}) => ({
  summary: 'A test.',
  isLocal: true,
  hasPlainPaths: true,
  open: (uri) => ({ uri, chunks: [] }),
  read: (uri) => bytesOf(files[uri]),
});
const remote = { summary: 'A test.', isLocal: false, open: (uri) => ({ uri, chunks: [] }) };

describe('locations and references', () => {
  const resolver = new Resolver({ schemes: { file: fileScheme, web: plain(), http: remote } });

  test.each([
    ['a b#1%20?é.xml', 'file:///d/s.xcl', 'file:///d/a%20b%231%2520%3F%C3%A9.xml'],
    ['../x/', 'file:///d/e/s.xcl', 'file:///d/x/'],
    ['/a\\b', undefined, 'file:///a%5Cb'],
    ['//etc/a', 'file:///d/', 'file:///etc/a'],
    ['1:2.xml', 'file:///d/', 'file:///d/1:2.xml'],
    ['C:\\My Files\\a.xml', 'file:///d/', 'file:///C:/My%20Files/a.xml'],
    ['..\\a.xml', 'file:///C:/d/s.xcl', 'file:///C:/a.xml'],
    ['a b', 'http://example.org/d/s?q', 'http://example.org/d/a%20b'],
    ['http://example.org/a%20b?q=1', 'file:///d/', 'http://example.org/a%20b?q=1'],
    ['a %20.xml', 'web:///d/s.web', 'web:///d/a %20.xml'],
    ['../../../a', 'web:///d/s.web', 'web:///a'],
    ['web:///a%20b', 'file:///d/', 'web:///a%20b'],
  ])('the location %j in %s', (location, base, uri) => {
    expect(resolver.locate(location, base)).toBe(uri);
  });

  test.each([
    ['a%20b.xml#x', 'file:///d/s.xml', 'file:///d/a%20b.xml#x'],
    ['', 'file:///d/s.xml', 'file:///d/s.xml'],
    ['a%20b%.xml', 'web:///d #1/s.xml', 'web:///d #1/a b%.xml'],
    ['', 'web:///d/s.xml', 'web:///d/s.xml'],
  ])('the reference %j in %s', (reference, base, uri) => {
    expect(resolver.resolve(reference, base)).toBe(uri);
  });

  test('a document in an archive finds its DTD and entities there', () => {
    const files = { 'zip:file:///a.zip!/d/a b.dtd': '<!ENTITY e SYSTEM "e">', 'zip:file:///a.zip!/d/e': 'found' };
    const zip = { ...plain(files), join: (path, base) => base.replace(/[^/]*$/, path) };
    const options = { resolver: resolver.with({ schemes: { zip } }), uri: 'zip:file:///a.zip!/d/in.xml' };
    expect(flat('<!DOCTYPE a SYSTEM "a%20b.dtd"><a>&e;</a>', options)).toBe('<a>found</a>');
    const systemId = 'zip:http://example.org/a.zip!/e';
    expect(thrownBy(() => options.resolver.resolveExternal({ systemId }, 'local')).code).toBe('xml:external');
  });

  test('what cannot be done says why', () => {
    expect(thrownBy(() => resolver.read('htp://a'))).toMatchObject({
      code: 'io:unknown-scheme',
      message: expect.stringMatching(/mean "http"/),
    });
    expect(thrownBy(() => resolver.read('http://a'))).toMatchObject({
      code: 'io:would-wait',
      message: expect.stringMatching(/xcl:parse/),
    });
    expect(thrownBy(() => resolver.write('http://a')).code).toBe('io:unsupported');
    expect(thrownBy(() => resolver.locate('http://')).code).toBe('io:bad-uri');
  });

  test('a scheme is found once, for a child too, and each reader is told', async () => {
    const calls = [];
    const findScheme = async (name) => calls.push(`find ${name}`) && remote;
    const parent = new Resolver({ findScheme, onRead: (uri) => calls.push(`parent ${uri}`) });
    await parent.with({ onRead: (uri) => calls.push(`child ${uri}`) }).open('db:1');
    await parent.open('db:2');
    expect(calls).toEqual(['find db', 'child db:1', 'parent db:1', 'parent db:2']);
  });
});

describe('catalogs', () => {
  const catalog = (entries) => `<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">${entries}</catalog>`;
  const files = {
    'main.xml': catalog(`
      <public publicId="-//A//DTD  One//EN" uri="public.dtd"/>
      <system systemId="http://x/a b.dtd" uri="system.dtd"/>
      <rewriteSystem systemIdStartString="http://x/r/" rewritePrefix="short/"/>
      <rewriteSystem systemIdStartString="http://x/r/long/" rewritePrefix="long/"/>
      <systemSuffix systemIdSuffix="/end.dtd" uri="suffix.dtd"/>
      <group prefer="system" xml:base="sub/"><public publicId="shy" uri="shy.dtd"/></group>
      <delegatePublic publicIdStartString="-//D" catalog="d/delegate.xml"/>
      <delegateSystem systemIdStartString="http://d/" catalog="d/delegate.xml"/>
      <delegateURI uriStartString="http://d/" catalog="d/delegate.xml"/>
      <uri name="urn:style" uri="style.xsl"/>
      <rewriteURI uriStartString="http://x/xsl/" rewritePrefix="xsl/"/>
      <system systemId="moved.dtd" uri="http://x/moved.dtd"/>
      <other xmlns="urn:other"><system xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog" systemId="http://x/hidden" uri="h"/></other>
      <nextCatalog catalog="gone.xml"/><nextCatalog catalog="next.xml"/>`),
    'd/delegate.xml': catalog(
      '<public publicId="-//D//1" uri="p"/><system systemId="http://d/1" uri="s"/><uri name="http://d/1" uri="u"/>',
    ),
    'next.xml': catalog(
      '<public publicId="next" uri="n"/><system systemId="http://d/2" uri="never"/><nextCatalog catalog="main.xml"/>',
    ),
    'style.xsl': '',
  };

  test.each([
    ['-//A//DTD One//EN', 'http://x/unknown', 'public.dtd'],
    ['-//A//DTD One//EN', 'http://x/a%20b.dtd', 'system.dtd'],
    [undefined, 'urn:publicid:-:A:DTD+One:EN', 'public.dtd'],
    [undefined, 'http://x/r/long/a.dtd', 'long/a.dtd'],
    [undefined, 'http://y/end.dtd', 'suffix.dtd'],
    [undefined, 'urn:publicid:shy', 'sub/shy.dtd'],
    ['-//D//1', 'http://x/unknown', 'd/p'],
    [undefined, 'http://d/1', 'd/s'],
    ['next', 'http://x/unknown', 'n'],
  ])('%s %s is %s', (publicId, systemId, file) => {
    const { resolver, base } = among(files, ['main.xml']);
    expect(resolver.resolveExternal({ publicId, systemId }, 'none')).toBe(base + file);
  });

  test.each([
    ['prefer="system"', 'shy', 'http://x/unknown'],
    ['a delegation that fails', undefined, 'http://d/2'],
    ['an entry inside a foreign element', undefined, 'http://x/hidden'],
    ['a path out of a rewritten folder', undefined, 'http://x/r/../../private'],
    ['an escaped path out of it', undefined, 'http://x/r/%2e%2e%2fprivate'],
    ['an entry that leads to the network', undefined, 'moved.dtd'],
  ])('%s loads nothing', (_, publicId, systemId) => {
    const { resolver } = among(files, ['main.xml']);
    expect(thrownBy(() => resolver.resolveExternal({ publicId, systemId }, 'none')).code).toBe('xml:external');
  });

  test('URIs are mapped for stylesheets, includes and sources', async () => {
    const { resolver, base } = among(files, ['main.xml']);
    expect(resolver.resolveUri('b.xsl', 'http://x/xsl/a.xsl')).toBe(`${base}xsl/b.xsl`);
    expect(resolver.resolveUri('b.xsl', 'file:///d/a.xsl')).toBe('file:///d/b.xsl');
    expect(resolver.resolveExternal({ systemId: 'http://d/1' }, 'none', 'uri')).toBe(`${base}d/u`);
    expect((await resolver.open('urn:style')).uri).toBe(`${base}style.xsl`);
  });

  test('a missing catalog is named when a search fails, and a wrong one at once', () => {
    const search = (name) =>
      thrownBy(() =>
        among({ 'wrong.xml': '<a/>' }, [name]).resolver.resolveExternal({ systemId: 'http://x/' }, 'none'),
      );
    expect(search('gone.xml').message).toMatch(/The catalog .*gone\.xml could not be read/);
    expect(search('wrong.xml').code).toBe('xml:catalog');
  });
});
