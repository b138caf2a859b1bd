import { createEncoder, parse, Resolver, serialize } from '@active-tags/xml';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { byteByByte, bytesOf, eventsOf, outcomeOf } from './reading.ts';

/** RUNS=100 makes a longer search of these. */
const runs = (count) => ({ numRuns: count * Number(process.env.RUNS ?? 1) });

const joined = (parts, maxLength) => fc.array(fc.constantFrom(...parts), { maxLength }).map((all) => all.join(''));
const CHARACTERS = ['a', ' ', '\n', '\r\n', '\r', '\t', 'é', '語', '😀', '\uFFFD', ']', ']] ', '?', '- '];
const REFERENCES = ['&amp;', '&lt;', '&gt;', '&quot;', '&#10;', '&#13;', '&#9;', '&#x1F600;', '&text;'];
const PROLOG = `<?xml version="1.0"?>\r\n<!DOCTYPE r [
<!ENTITY text "t&#38;#60;"><!ENTITY markup "<b k='&text;'>\n</b>x"><!ATTLIST b t NMTOKENS " d  e ">]>\n`;

const attributes = fc
  .uniqueArray(
    fc.tuple(
      fc.constantFrom('k', 't', 'p:k', 'xml:lang', 'é'),
      fc.constantFrom(' ', '\n  ', '\t'),
      fc.constantFrom('=', '=', ' = '),
      fc.constantFrom('"', "'"),
      joined([...CHARACTERS, ...REFERENCES, '>'], 4),
    ),
    { maxLength: 3, selector: ([name]) => name },
  )
  .map((all) =>
    all.map(([name, space, equals, quote, value]) => space + name + equals + quote + value + quote).join(''),
  );

const { content } = fc.letrec((tie) => ({
  content: fc.array(tie('node'), { maxLength: 4 }).map((nodes) => nodes.join('')),
  node: fc.oneof(
    { maxDepth: 4 },
    joined([...CHARACTERS, ...REFERENCES, '&markup;', '"', 'a>'], 5),
    joined([...CHARACTERS, '<', '&'], 3).chain((text) =>
      fc.constantFrom(`<!--${text}-->`, `<![CDATA[x${text}]]>`, `<?p ${text}?>`),
    ),
    { weight: 3, arbitrary: tie('element') },
  ),
  element: fc
    .tuple(
      fc.constantFrom('a', 'ab', 'b', 'p:a', '語'),
      fc.constantFrom('', '', ' xmlns="d"', ' xmlns=""', ' xmlns:p="other"'),
      attributes,
      fc.constantFrom('', '', ' ', '\n'),
      tie('content'),
    )
    .map(([name, declaration, list, space, inside]) => {
      const start = `<${name}${declaration}${list}${space}`;
      return inside === '' ? `${start}/>` : `${start}>${inside}</${name}${space}>`;
    }),
}));

const documents = content.map((inside) => `${PROLOG}<r xmlns:p="p">${inside}</r>\n`);

/** The text with a few parts of it replaced. */
function mutations(texts, pieces) {
  const edit = fc.tuple(fc.noBias(fc.nat(9999)), fc.constantFrom(0, 0, 1, 1, 3, 12), fc.constantFrom('', ...pieces));
  return fc.tuple(texts, fc.array(edit, { minLength: 1, maxLength: 3 })).map(([original, edits]) =>
    edits.reduce((text, [share, length, piece]) => {
      const at = Math.floor((share * text.length) / 10_000);
      return text.slice(0, at) + piece + text.slice(at + length);
    }, original),
  );
}

function cut(bytes, shares) {
  const ends = [...shares.map((share) => share % (bytes.length + 1)).sort((a, b) => a - b), bytes.length];
  return ends.map((end, index) => bytes.subarray(ends[index - 1] ?? 0, end));
}

test('what is parsed and serialized parses to the same events', () => {
  fc.assert(
    fc.property(documents, (source) => {
      expect(eventsOf(serialize(parse(source)))).toEqual(eventsOf(source));
    }),
    runs(200),
  );
});

test('every split into chunks gives the same events at the same places', async () => {
  const encodings = fc.constantFrom('UTF-8', 'UTF-16', 'UTF-32');
  await fc.assert(
    fc.asyncProperty(documents, encodings, fc.array(fc.noBias(fc.nat())), async (source, encoding, shares) => {
      const bytes = encoding === 'UTF-8' ? bytesOf(source) : createEncoder(encoding).encode(source);
      const whole = eventsOf(source, {}, true);
      expect(await outcomeOf(cut(bytes, shares))).toEqual(whole);
      expect(await outcomeOf(byteByByte(bytes))).toEqual(whole);
    }),
    runs(100),
  );
});

// `outcomeOf` lets any error through that is not our own. A byte at a time, saxes reads all; whole, the fast paths do.
test('a damaged document gives a result or our own error, the same however it is split', async () => {
  const pieces = [...'<>/&;"\'=:?![]-# \n\0\uFFFE', ']]>', '<a>', '</a>', '<!--', '<?xml ', '<!DOCTYPE r>', ' k=""'];
  const damaged = fc.oneof(
    mutations(documents, pieces),
    mutations(content, pieces).map((inside) => `${PROLOG}<r xmlns:p="p">${inside}</r>`),
  );
  await fc.assert(
    fc.asyncProperty(damaged, fc.constantFrom('strict', 'fragment'), async (source, mode) => {
      const bytes = bytesOf(source);
      expect(await outcomeOf(byteByByte(bytes), { mode })).toEqual(await outcomeOf([bytes], { mode }));
    }),
    runs(400),
  );
});

const encoded = Object.fromEntries(
  ['UTF-8', 'UTF-16', 'Shift_JIS', 'EUC-JP', 'windows-1253'].map((encoding) => [
    encoding,
    createEncoder(encoding).encode(`<?xml version="1.0" encoding="${encoding}"?><a>${'αβγ '.repeat(20)}</a>`),
  ]),
);

test('damaged bytes give a result or our own error, never a replacement character', async () => {
  const encodings = fc.constantFrom(...Object.keys(encoded));
  await fc.assert(
    fc.asyncProperty(encodings, fc.noBias(fc.nat()), fc.noBias(fc.nat(255)), async (encoding, at, byte) => {
      const bytes = Buffer.from(encoded[encoding]);
      bytes[at % bytes.length] = byte;
      expect((await outcomeOf([bytes])).filter((event) => !event.startsWith('xml:')).join()).not.toContain('\uFFFD');
    }),
    runs(300),
  );
});

const DECLARATIONS = `<!ENTITY % list "b|c"><!ENTITY % more "<!ELEMENT c ANY>">%more;<!-- c --><?p d?>
<!ELEMENT r (a+,(b|c)*)?><!ELEMENT b EMPTY><!NOTATION n PUBLIC "p" "s"><!ENTITY u SYSTEM "u" NDATA n>
<!ENTITY e "<b/>&f;&#38;#60;"><!ENTITY f 'x'><!ENTITY x SYSTEM "x.xml">
<!ATTLIST a id ID #REQUIRED to IDREFS #IMPLIED k (x|y) "x" n NOTATION (n) #IMPLIED u ENTITY #FIXED "u" v CDATA "&f;">`;
const EXTERNAL = `<?xml encoding="UTF-8"?>${DECLARATIONS}<!ENTITY % on "INCLUDE"><!ENTITY % both "#PCDATA|%list;">
<![%on;[<!ELEMENT a (%both;)*><![IGNORE[<![ x ]]>]]>]]>`;
const BODY = '<r><a id="i" to="i j">&e;&x;</a><a id="j"/><c/></r>';

function validate(isExternal, dtd) {
  const files = { 'test:/a.dtd': dtd, 'test:/x.xml': '<c>&f;</c>' };
  const scheme = { isLocal: true, hasPlainPaths: true, read: (uri) => bytesOf(files[uri] ?? '') };
  const options = { uri: 'test:/in.xml', resolver: new Resolver({ schemes: { test: scheme } }), external: 'local' };
  const doctype = isExternal ? 'SYSTEM "a.dtd"' : `[${dtd}<!ELEMENT a ANY>]`;
  return () => outcomeOf([bytesOf(`<!DOCTYPE r ${doctype}>${BODY}`)], { ...options, validate: true });
}

test.each([
  ['internal', DECLARATIONS],
  ['external', EXTERNAL],
])('a damaged %s subset gives a result or our own error, the same each time', async (kind, dtd) => {
  expect((await validate(kind === 'external', dtd)()).join()).not.toContain('xml:');
  const pieces = [...'<>()|,*?%&;"\'[]# :', '%list;', '%more;', '%on;', '&#37;more;', '&e;', '&x;', ']]>', '<![', 'ID'];
  await fc.assert(
    fc.asyncProperty(mutations(fc.constant(dtd), pieces), async (damaged) => {
      const run = validate(kind === 'external', damaged);
      expect(await run()).toEqual(await run());
    }),
    runs(500),
  );
});
