// The jobs of compare.mjs. Each makes its files in the working directory, and gives a shell command for each tool.
// The first peer is the one that ratios refer to. `same` reduces the product's and its output to what must be equal.
import { mkdirSync, writeFileSync } from 'node:fs';
import { book, LOANS_DTD, sheet, stylesheet, writeLoans } from './inputs.mjs';

const DOCBOOK = '/usr/share/xml/docbook/stylesheet/docbook-xsl/html/docbook.xsl';

const IDENTITY = stylesheet(`<xsl:output encoding="UTF-8"/>
  <xsl:template match="node() | @*"><xsl:copy><xsl:apply-templates select="node() | @*"/></xsl:copy></xsl:template>`);

const BY_READER = stylesheet(`<xsl:output encoding="UTF-8"/><xsl:key name="loans" match="loan" use="reader"/>
  <xsl:template match="/loans">
    <readers><xsl:for-each select="loan[count(. | key('loans', reader)[1]) = 1]">
      <xsl:sort select="reader"/>
      <xsl:variable name="books" select="key('loans', reader)/book"/>
      <reader name="{reader}" pages="{format-number(sum($books/@pages), '#,##0')}"><xsl:for-each select="$books">
        <xsl:sort select="@pages" data-type="number"/>
        <book state="{../@state}"><xsl:value-of select="."/></book>
      </xsl:for-each></reader>
    </xsl:for-each></readers>
  </xsl:template>`);

const withoutSpace = (output) => output.replace(/^<\?xml.*?\?>|\s+/g, '');
const QUERY = `'count(//loan[@state = "out"]/book[@pages > 400][contains(., "salt")])'`;

function transforming(xsl) {
  return {
    prepare(scale) {
      writeLoans('in.xml', 10e6 * scale);
      writeFileSync('job.xsl', xsl);
    },
    reflex: 'transform job.xsl in.xml',
    peers: {
      xsltproc: 'xsltproc job.xsl in.xml',
      SaxonJS: 'xslt3 -xsl:job.xsl -s:in.xml',
      'xslt-processor': 'node "$BENCH/xslt-processor.mjs" job.xsl in.xml',
    },
    same: withoutSpace,
  };
}

export const JOBS = {
  start: {
    prepare: () =>
      writeFileSync('job.xcl', '<hello xmlns:sys="http://ns.inria.org/active-tags/sys">{ count($sys:args) }</hello>'),
    reflex: 'run job.xcl',
    peers: { node: 'node -e 0' },
  },
  identity: transforming(IDENTITY),
  group: transforming(BY_READER),
  docbook: {
    needs: DOCBOOK,
    prepare: (scale) => writeFileSync('in.xml', book(Math.ceil(30 * scale))),
    reflex: `transform ${DOCBOOK} in.xml -Dgenerate.consistent.ids=1`,
    peers: { xsltproc: `xsltproc --nonet --stringparam generate.consistent.ids 1 ${DOCBOOK} in.xml` },
    same: (output) => output.match(/<\/?\w+/g).join(''),
  },
  query: {
    prepare: (scale) => writeLoans('in.xml', 10e6 * scale),
    reflex: `query ${QUERY} in.xml`,
    peers: { xmllint: `xmllint --xpath ${QUERY} in.xml` },
    same: withoutSpace,
  },
  publish: {
    prepare(scale) {
      mkdirSync('in');
      for (let index = 0; index < 500 * scale; index++) writeLoans(`in/${index}.xml`, 5000 + (index % 500));
      writeFileSync('job.xsl', BY_READER);
      const each = '<xcl:transform source="{ . }" stylesheet="job.xsl" output="ours/in/{ name() }"/>';
      writeFileSync('job.xcl', sheet(`<xcl:for-each select="{ io:file('in')/* }">${each}</xcl:for-each>`));
    },
    reflex: 'run job.xcl && cat ours/in/*',
    peers: { xsltproc: 'for file in in/*; do xsltproc -o "theirs/$file" job.xsl "$file"; done && cat theirs/in/*' },
    same: withoutSpace,
  },
  filter: {
    prepare(scale) {
      writeLoans('in.xml', 100e6 * scale);
      const rules = `<xcl:rule pattern="loan[@state = 'lost']"/>
        <xcl:rule pattern="reader"><xcl:forward><by loan="{ ../@id }"><xcl:apply-rules/></by></xcl:forward></xcl:rule>`;
      const filter = `<xcl:filter name="kept" source="in.xml">${rules}</xcl:filter>`;
      writeFileSync('job.xcl', sheet(`${filter}<xcl:transform source="{ $kept }" output="{ $sys:out }"/>`));
    },
    reflex: 'run job.xcl',
    // It only parses.
    peers: { xmllint: 'xmllint --stream --noout in.xml' },
  },
  validate: {
    prepare: (scale) => writeLoans('in.xml', 100e6 * scale, LOANS_DTD),
    reflex: 'validate in.xml',
    peers: { xmllint: 'xmllint --stream --valid --noout in.xml' },
  },
};
