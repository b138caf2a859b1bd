// Times `reflex validate` with an Active Schema beside `xmllint --schema` with the equivalent XML Schema.
// Usage: node tooling/bench/asl.mjs [MEGABYTES...], after `npm run build`. Needs xmllint and a POSIX shell.
// A time is the least CPU time (user and system) of several runs. Exits with 1 if a bar is missed.
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeOrders } from './inputs.mjs';
import { inScratchFolder, REFLEX } from './measure.mjs';

const MOST_TIMES_XMLLINT = 3;
const MOST_GROWTH_PER_BYTE = 1.5;
const XS = 'xmlns:xs="http://www.w3.org/2001/XMLSchema"';

const activeSchema = (items) => `<asl:active-schema xmlns:asl="http://ns.inria.org/active-schema" ${XS}>
  <asl:element name="orders" root="always"><asl:element ref-elem="order" max-occurs="unbounded"/></asl:element>
  <asl:element name="order" root="never">
    <asl:attribute name="id" ref-type="xs:int"/>
    <asl:attribute name="date" ref-type="xs:date"/>
    <asl:attribute name="status" match="open|paid|void"/>
    <asl:attribute name="items" ref-type="xs:positiveInteger"/>
    <asl:sequence>
      <asl:element ref-elem="customer"/>
      <asl:element ref-elem="item" ${items}/>
      <asl:element ref-elem="note" min-occurs="0"/>
    </asl:sequence>
  </asl:element>
  <asl:element name="item" root="never">
    <asl:attribute name="sku" ref-type="xs:NMTOKEN"/>
    <asl:attribute name="price" ref-type="xs:decimal"/>
    <asl:attribute name="quantity" ref-type="xs:positiveInteger"/>
    <asl:text min-occurs="0"/>
  </asl:element>
  <asl:element name="customer" root="never"><asl:attribute name="country"/><asl:text min-occurs="0"/></asl:element>
  <asl:element name="note" root="never"><asl:text min-occurs="0"/></asl:element>
</asl:active-schema>`;

const XML_SCHEMA = `<xs:schema ${XS}><xs:element name="orders"><xs:complexType><xs:sequence>
  <xs:element name="order" maxOccurs="unbounded"><xs:complexType>
    <xs:sequence>
      <xs:element name="customer"><xs:complexType><xs:simpleContent><xs:extension base="xs:string">
        <xs:attribute name="country" type="xs:string" use="required"/>
      </xs:extension></xs:simpleContent></xs:complexType></xs:element>
      <xs:element name="item" maxOccurs="unbounded"><xs:complexType><xs:simpleContent><xs:extension base="xs:string">
        <xs:attribute name="sku" type="xs:NMTOKEN" use="required"/>
        <xs:attribute name="price" type="xs:decimal" use="required"/>
        <xs:attribute name="quantity" type="xs:positiveInteger" use="required"/>
      </xs:extension></xs:simpleContent></xs:complexType></xs:element>
      <xs:element name="note" type="xs:string" minOccurs="0"/>
    </xs:sequence>
    <xs:attribute name="id" type="xs:int" use="required"/>
    <xs:attribute name="date" type="xs:date" use="required"/>
    <xs:attribute name="status" use="required">
      <xs:simpleType><xs:restriction base="xs:string"><xs:pattern value="open|paid|void"/></xs:restriction></xs:simpleType>
    </xs:attribute>
    <xs:attribute name="items" type="xs:positiveInteger" use="required"/>
  </xs:complexType></xs:element>
</xs:sequence></xs:complexType></xs:element></xs:schema>`;

/** The computed schema checks more than the XML Schema can: that an order has as many items as it says. */
const SCHEMAS = {
  'constant.asl': activeSchema('max-occurs="unbounded"'),
  'computed.asl': activeSchema('min-occurs="{ @items }" max-occurs="{ @items }"'),
  'orders.xsd': XML_SCHEMA,
};

/** The shell's `times` prints the CPU time of its children on its last line. */
function cpuSeconds(command, cwd) {
  const { status, stdout, stderr } = spawnSync('sh', ['-c', '"$@" && times', 'sh', ...command], {
    cwd,
    encoding: 'utf8',
  });
  if (status !== 0) throw new Error(`${command.join(' ')} failed: ${stderr}`);
  const times = [
    ...stdout
      .trim()
      .split('\n')
      .at(-1)
      .matchAll(/(\d+)m([\d.]+)s/g),
  ];
  return times.reduce((sum, [, minutes, seconds]) => sum + 60 * minutes + Number(seconds), 0);
}

function measure(megabytes, folder) {
  writeOrders(join(folder, 'in.xml'), megabytes * 1e6);
  const commands = [
    ['xmllint', '--nonet', '--noout', '--schema', 'orders.xsd', 'in.xml'],
    ...['constant.asl', 'computed.asl'].map((schema) => [
      process.execPath,
      REFLEX,
      'validate',
      'in.xml',
      '--schema',
      schema,
    ]),
  ];
  const rounds = Array.from({ length: megabytes > 20 ? 1 : 5 }, () =>
    commands.map((command) => cpuSeconds(command, folder)),
  );
  const [xmllint, constant, computed] = commands.map((_, index) => Math.min(...rounds.map((round) => round[index])));
  const show = (seconds) => `${seconds.toFixed(2)} s (${(seconds / xmllint).toFixed(2)}x)`;
  console.log(
    `${megabytes} MB: xmllint ${xmllint.toFixed(2)} s, constant ${show(constant)}, computed ${show(computed)}`,
  );
  return { megabytes, xmllint, constant, computed };
}

const sizes = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [10, 100];
await inScratchFolder((folder) => {
  for (const [name, text] of Object.entries(SCHEMAS)) writeFileSync(join(folder, name), text);
  const results = sizes.map((megabytes) => measure(megabytes, folder));
  const [first] = results;
  for (const result of results) {
    const growth = Math.max(...['constant', 'computed'].map((kind) => result[kind] / first[kind]));
    const isTooSlow = result.constant > MOST_TIMES_XMLLINT * result.xmllint;
    if (isTooSlow || growth > (MOST_GROWTH_PER_BYTE * result.megabytes) / first.megabytes) {
      console.log(`Missed at ${result.megabytes} MB: ${isTooSlow ? 'too slow beside xmllint' : 'time is not linear'}.`);
      process.exitCode = 1;
    }
  }
});
