import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse, parseAsync } from '@active-tags/xml';
import { describe, expect, test } from 'vitest';
import { among, byteByByte, bytesOf, errorOf, eventsOf, flat, outcomeOf, thrownBy } from './reading.ts';

const withDtd = (subset, body) => `<!DOCTYPE a [${subset}]>\n${body}`;

describe('the internal subset', () => {
  test.each([
    [
      'markup in entities',
      '<!ENTITY e "<b>&#38;amp;&f;</b>"><!ENTITY f "x">',
      '<a>&e;&e;</a>',
      '<a><b>&x</b><b>&x</b></a>',
    ],
    ['the first declaration wins', '<!ENTITY e "1"><!ENTITY e "2">', '<a>&e;</a>', '<a>1</a>'],
    ['a quote in an attribute', `<!ENTITY q '"&#10;&#38;#10;'>`, '<a k="&q;"/>', '<a k="" \n"></a>'],
    [
      'a return from a reference',
      `<!ENTITY e "<b k='&#13;'>&#13;</b>&#13;">`,
      '<a>&e;</a>',
      '<a><b k=" ">\r</b>\r</a>',
    ],
    ['a parameter entity', `<!ENTITY % p "<!ENTITY e 'x'>">%p;`, '<a>&e;</a>', '<a>x</a>'],
    ['a reference in a comment', '<!ENTITY e "<!--&e;-->">', '<a>&e;</a>', '<a>comment &e;</a>'],
    ['brackets and quotes that end nothing', `<!-- ' ] --><?p ? > " ]?><!ENTITY e "]>">`, '<a>&e;</a>', '<a>]></a>'],
    ['defaults', '<!ATTLIST a x CDATA "1" y CDATA #FIXED "2" z CDATA #IMPLIED>', '<a x="0"/>', '<a x="0" y="2"></a>'],
    [
      'a namespace by default',
      '<!ATTLIST a xmlns CDATA "u" xmlns:p CDATA "v" p:k CDATA "">',
      '<a/>',
      '<{u}a {v}k=""></{u}a>',
    ],
    [
      'tokens',
      '<!ATTLIST a t NMTOKENS #IMPLIED c CDATA #IMPLIED>',
      '<a t=" x  y " c=" x "/>',
      '<a t="x y" c=" x "></a>',
    ],
  ])('%s', (_, subset, body, expected) => {
    expect(flat(withDtd(subset, body))).toBe(expected);
  });

  test('text runs on across entities, and their markup is placed at the reference', () => {
    const events = eventsOf(withDtd('<!ENTITY e "2<b/>3">', '<a>1&e;4</a>'), {}, true);
    expect(events.slice(2)).toEqual(['2:4 12', '2:5 <b>', '2:5 </b>', '2:5 34', '2:9 </a>']);
  });

  test('the doctype tells of IDs and unparsed entities', () => {
    const subset = '<!ATTLIST b k ID #IMPLIED><!NOTATION n SYSTEM "n"><!ENTITY pic SYSTEM "p.png" NDATA n>';
    const document = parse(withDtd(subset, '<a><b k=" x "/></a>'), { uri: 'file:///d/in.xml' });
    expect(document.elementById('x').name.local).toBe('b');
    expect(document.doctype.internalSubset).toBe(subset);
    expect(document.doctype.unparsedEntities.get('pic')).toEqual({ uri: 'file:///d/p.png', notation: 'n' });
  });

  test.each([
    ['<!ENTITY e "&f;"><!ENTITY f "&e;">', '<a>&e;</a>', '2:4 The entity "&e;" refers to itself: &e; → &f; → &e;'],
    ['<!ENTITY e "<b>">', '<a>&e;</b></a>', '2:4 The entity "&e;" ends before </b>'],
    ['<!ENTITY e "</a>">', '<a>&e;', 'has no start tag in the same entity. This is in the entity "&e;".'],
    ['<!ENTITY e "<b">', '<a>&e;/></a>', 'The entity "&e;" ends inside this start tag'],
    ['<!ENTITY e "<">', '<a k="&e;"/>', '2:7 An attribute value cannot hold "<", as the entity "&e;" does.'],
    ['<!ENTITY e SYSTEM "e">', '<a k="&e;"/>', 'cannot refer to the external entity'],
    ['<!ENTITY e SYSTEM "e" NDATA n>', '<a>&e;</a>', 'is an unparsed entity'],
    ['<!ENTITY e "100%">', '<a/>', 'write "&#37;"'],
    ['<!ENTITY % p "ANY"><!ELEMENT a %p;>', '<a/>', 'may only stand between declarations'],
    ['<!ENTITY % p "&#37;p;">%p;', '<a/>', 'The entity "%p;" refers to itself'],
    ['\n<!ELEMENT a (b,c|d)>', '<a/>', '2:17 Found "|" in the DTD, where "," or ")" was expected.'],
    ['\n<!ATTLIST a k CDATA>', '<a/>', '2:20 Found ">" in the DTD, where a space was expected.'],
    ['\n<!ENTITY e "x>', '<a/>', '2:13 This literal lacks its closing ".'],
    ['<![INCLUDE[]]>', '<a/>', 'A conditional section is allowed only in an external DTD.'],
  ])('%j is malformed with %j', (subset, body, expected) => {
    expect(errorOf(withDtd(subset, body))).toMatch(/^xml:fatal-error /);
    expect(errorOf(withDtd(subset, body))).toContain(expected);
  });
});

describe('external parts', () => {
  test('each is found relative to the file that declares it, in its own encoding', () => {
    const options = among({
      'd/a.dtd': '<!ENTITY % m SYSTEM "m/m.ent">%m;<![%on;[<!ATTLIST a %k;>]]><![IGNORE[<![ x ]]>]]>',
      'd/m/m.ent': `<!ENTITY % on "INCLUDE"><!ENTITY % n "k"><!ENTITY % k "%n; CDATA 'v'"><!ENTITY c SYSTEM "c 1.xml">`,
      'd/m/c 1.xml': Buffer.from('<?xml encoding="ISO-8859-1"?>\r\n<c>é</c>', 'latin1'),
    });
    const source = '<!DOCTYPE a SYSTEM "d/a.dtd"><a>&c;</a>';
    expect(flat(source, options)).toBe('<a k="v">\n<c>é</c></a>');
    const chapter = parse(source, options).documentElement.lastChild;
    expect([chapter.baseUri, chapter.line]).toEqual([`${options.base}d/m/c%201.xml`, 2]);
  });

  test('an error names the file that it is in', () => {
    const options = among({ 'a.dtd': '\n<!ELEMNT a ANY>', 'c.xml': '<c>\n</d>' });
    const placeOf = (source) => thrownBy(() => parse(source, options)).input;
    expect(placeOf('<!DOCTYPE a SYSTEM "a.dtd"><a/>')).toMatchObject({
      uri: `${options.base}a.dtd`,
      line: 2,
      column: 3,
    });
    expect(placeOf(withDtd('<!ENTITY c SYSTEM "c.xml">', '<a>&c;</a>'))).toMatchObject({ line: 2, sourceLine: '</d>' });
  });

  test.each([
    ['"http://example.org/a.dtd"', 'local', /^xml:external .*never fetched.*catalog/],
    ['"file://host/a.dtd"', 'local', /^xml:external .*not a local file/],
    ['"a.dtd"', 'none', /^xml:external .*external="local"/],
    ['""', 'local', /^xml:external .*empty identifier/],
    ['"gone.dtd"', 'local', /^io:not-found .*gone\.dtd/],
  ])('the DTD %s under external=%s is skipped unless it is needed', (id, external, why) => {
    const options = { ...among({ 'a.dtd': '<!ELEMENT a ANY><!ENTITY e "x">' }), external };
    expect(flat(`<!DOCTYPE a SYSTEM ${id}><a/>`, options)).toBe('<a></a>');
    expect(errorOf(`<!DOCTYPE a SYSTEM ${id}><a>&e;</a>`, options)).toMatch(why);
    expect(errorOf(`<!DOCTYPE a SYSTEM ${id}><a/>`, { ...options, validate: true })).toMatch(why);
    expect(options.reads).not.toContain('a.dtd');
  });

  test('only a local input may name files', async () => {
    const { resolver, uri, base } = among({ 'e.txt': 'private' });
    const chunks = [bytesOf(withDtd(`<!ENTITY e SYSTEM "${base}e.txt">`, '<a>&e;</a>'))];
    expect((await parseAsync({ uri, isLocal: true, chunks }, { resolver })).stringValue).toBe('private');
    await expect(parseAsync({ uri, chunks }, { resolver })).rejects.toMatchObject({ code: 'xml:external' });
    expect(errorOf(chunks[0], { resolver })).toMatch(/^xml:external 2:4/);
    expect(errorOf(chunks[0], { uri })).toMatch(/^xml:external .*resolver/);
  });

  test('declarations after a part that was not read do not count', () => {
    const subset = '<!ATTLIST a x CDATA "1"><!ENTITY % p SYSTEM "p.ent">%p;<!ATTLIST a y CDATA "2">';
    expect(flat(withDtd(subset, '<a/>'))).toBe('<a x="1"></a>');
  });

  test('an entity that a whole external DTD lacks is not dropped', () => {
    expect(errorOf('<!DOCTYPE a SYSTEM "a.dtd"><a>&e;</a>', among({ 'a.dtd': '' }))).toMatch(
      /^xml:error .*not declared/,
    );
  });
});

describe('a DTD that many documents share', () => {
  const dtd =
    '<!ENTITY % v "\'dtd\'"><!ENTITY % m SYSTEM "m.ent">%m;<!ATTLIST a k CDATA %v;><!ATTLIST a id ID #IMPLIED>';
  const files = { 'a.dtd': dtd, 'm.ent': '<!ENTITY e "shared">' };
  const document = (subset = '') => `<!DOCTYPE a SYSTEM "a.dtd" [${subset}]><a>&e;</a>`;

  test('is parsed once, though each use is told', () => {
    const options = among(files);
    const first = parse(document(), options).doctype.idAttributes;
    const resolver = options.resolver.with({});
    expect(parse(document('<!ENTITY own "x">'), { ...options, resolver }).doctype.idAttributes).toBe(first);
    expect(options.reads).toEqual(['a.dtd', 'm.ent', 'a.dtd', 'm.ent']);
  });

  test('is parsed again after an edit to any of its files', () => {
    const options = among(files);
    expect(flat(document(), options)).toContain('shared');
    writeFileSync(join(options.folder, 'm.ent'), '<!ENTITY e "edited">');
    expect(flat(document(), options)).toContain('edited');
  });

  test('gives way to each internal subset, and keeps nothing of it', () => {
    const options = among(files);
    const subsets = ['<!ENTITY e "own">', '', `<!ENTITY % v "'own'">`, '<!ATTLIST a k CDATA "list">', ''];
    expect(subsets.map((subset) => flat(document(subset), options))).toEqual([
      '<a k="dtd">own</a>',
      '<a k="dtd">shared</a>',
      '<a k="own">shared</a>',
      '<a k="list">shared</a>',
      '<a k="dtd">shared</a>',
    ]);
  });

  test.each(['"dtd"', 'SYSTEM "e.txt"'])('lets a document override an entity %s in its defaults', (value) => {
    const options = among({ 'a.dtd': `<!ENTITY e ${value}><!ATTLIST a k CDATA "&e;">` });
    for (const own of ['1', '2'])
      expect(flat(document(`<!ENTITY e "${own}">`), options)).toBe(`<a k="${own}">${own}</a>`);
  });

  test('is not offered to an input that may not load it', () => {
    const options = among(files);
    parse(document(), options);
    expect(errorOf(document(), { ...options, external: 'none' })).toMatch(/^xml:external/);
  });
});

describe('runaway expansion', () => {
  const layers = (leaf, sigil = '&', kind = '') =>
    `<!ENTITY ${kind}e0 "${leaf}">${Array.from({ length: 12 }, (_, n) => `<!ENTITY ${kind}e${n + 1} "${`${sigil}e${n};`.repeat(10)}">`).join('')}`;

  test.each([
    ['text', layers('lol'), '<a>&e12;</a>'],
    ['nothing', layers(''), '<a>&e12;</a>'],
    ['elements', layers('<b/>'), '<a>&e12;</a>'],
    ['an attribute', layers('lol'), '<a k="&e12;"/>'],
    ['a default', `${layers('lol')}<!ATTLIST a k CDATA "&e12;">`, '<a/>'],
    ['declarations', `${layers(`<!--${'x'.repeat(100)}-->`, '&#37;', '% ')}%e12;`, '<a/>'],
    ['one long entity', `<!ENTITY e "${'x'.repeat(50_000)}">`, `<a>${'&e;'.repeat(50_000)}</a>`],
    ['one long default', `<!ATTLIST b k CDATA "${'x'.repeat(50_000)}">`, `<a>${'<b/>'.repeat(50_000)}</a>`],
  ])('of %s is refused', (_, subset, body) => {
    expect(thrownBy(() => parse(withDtd(subset, body)))).toMatchObject({
      code: 'xml:limit',
      message: expect.stringMatching(/maxEntityExpansion/),
    });
  });

  test('of one large entity is refused at the reference that passes the limit, before most of it is built', async () => {
    const source = (body) => bytesOf(withDtd(`<!ENTITY e "${'<b/>'.repeat(250)}">`, `<a>${body}</a>`));
    const options = { limits: { maxEntityExpansion: 50_000, maxEntityRatio: 2 } };
    const runaway = source('&e;'.repeat(60));
    const whole = await outcomeOf([runaway], options);
    expect(whole.length).toBeLessThan(2000);
    expect(whole.at(-1)).toMatch(/^xml:limit 2:154 /);
    expect((await outcomeOf(byteByByte(runaway), options)).at(-1)).toBe(whole.at(-1));
    expect(eventsOf(source(`${'&e;'.repeat(50)}<!--&e;-->`), options)).toHaveLength(25_004);
  });

  test('through external files is refused', () => {
    const options = among({ 'a.dtd': layers('lol', '%', '% '), 'e.txt': 'x'.repeat(100_000) });
    expect(errorOf('<!DOCTYPE a SYSTEM "a.dtd"><a/>', options)).toMatch(/^xml:limit/);
    expect(errorOf(withDtd('<!ENTITY e SYSTEM "e.txt">', `<a>${'&e;'.repeat(1000)}</a>`), options)).toMatch(
      /^xml:limit/,
    );
  });

  test('long chains and deep groups are refused before the stack overflows', () => {
    const chain = Array.from({ length: 20_000 }, (_, n) => `<!ENTITY e${n} "&e${n + 1};">`).join('');
    expect(errorOf(withDtd(chain, '<a>&e0;</a>'))).toMatch(/^xml:limit .*Entities nest/);
    expect(errorOf(withDtd(`<!ELEMENT a ${'('.repeat(20_000)}>`, '<a/>'))).toMatch(/^xml:limit .*content model nests/);
  });

  test('honest documents pass: many escapes, or much expansion from much input', () => {
    expect(parse(`<a>${'&lt;&#233;'.repeat(200_000)}</a>`).stringValue).toHaveLength(400_000);
    const feed = withDtd(`<!ENTITY e "${'x'.repeat(100)}">`, `<a>${'&e;'.repeat(100_000)}</a>`);
    expect(parse(feed).stringValue).toHaveLength(10_000_000);
    expect(errorOf(feed, { limits: { maxEntityRatio: 10 } })).toMatch(/^xml:limit/);
    expect(parse(feed, { limits: { maxEntityRatio: 10, maxEntityExpansion: 1e7 } }).stringValue).toHaveLength(1e7);
  });
});
