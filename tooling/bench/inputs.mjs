// The inputs of the benchmarks, which are the same on every run.
import { closeSync, openSync, writeSync } from 'node:fs';

const WORDS = 'river stone naïve winter garden letters night Q&amp;A harbour glass journey north salt'.split(' ');

const COUNTRIES = ['France', 'Ireland', 'España', 'Österreich', '日本'];
const NAMESPACES = ['xcl', 'sys', 'io'].map((prefix) => `xmlns:${prefix}="http://ns.inria.org/active-tags/${prefix}"`);

export const sheet = (body) => `<xcl:active-sheet ${NAMESPACES.join(' ')}>${body}</xcl:active-sheet>`;
export const stylesheet = (body) =>
  `<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">${body}</xsl:stylesheet>`;

export const LOANS_DTD = `<!DOCTYPE loans [
<!ELEMENT loans (loan*)> <!ELEMENT loan (reader, book+)> <!ELEMENT reader (#PCDATA)> <!ELEMENT book (#PCDATA)>
<!ATTLIST loan id NMTOKEN #REQUIRED state (out|back|lost) #REQUIRED>
<!ATTLIST book shelf NMTOKEN #REQUIRED pages CDATA #REQUIRED>]>
`;

/** Gives whole numbers below its argument (Park and Miller's generator). */
function randomNumbers(seed) {
  let state = seed;
  return (below) => {
    state = (state * 48_271) % 2_147_483_647;
    return state % below;
  };
}

const phrase = (pick, length) => Array.from({ length }, () => WORDS[pick(WORDS.length)]).join(' ');

function loan(pick, id) {
  const books = Array.from(
    { length: 1 + pick(6) },
    () => `    <book shelf="s${pick(3000)}" pages="${20 + pick(900)}">${phrase(pick, 2 + pick(4))}</book>\n`,
  );
  const state = ['out', 'back', 'lost'][pick(3)];
  return `  <loan id="${id}" state="${state}">\n    <reader>Reader ${1000 + pick(800)}</reader>\n${books.join('')}  </loan>\n`;
}

/** Writes records, numbered from 1, until the file has about that size. Gives their number. */
export function writeRecords(path, bytes, { head, record, tail = '' }) {
  const file = openSync(path, 'w');
  let count = 0;
  for (let size = writeSync(file, head); size < bytes; ) {
    size += writeSync(file, Array.from({ length: 20 }, () => record(++count)).join(''));
  }
  writeSync(file, tail);
  closeSync(file);
  return count;
}

export function writeLoans(path, bytes, prolog = '') {
  const pick = randomNumbers(Math.ceil(bytes));
  writeRecords(path, bytes, { head: `${prolog}<loans>\n`, record: (id) => loan(pick, id), tail: '</loans>\n' });
}

function order(pick, id) {
  const items = Array.from(
    { length: 1 + pick(7) },
    () =>
      `  <item sku="S${pick(5000)}" quantity="${1 + pick(9)}" price="${pick(30_000) / 100}">${phrase(pick, 3)}</item>\n`,
  );
  const [status, note] = [['void', 'cancelled'], ['paid', phrase(pick, 12)], ['open']][id % 3];
  return `<order id="${id}" date="2026-0${1 + pick(9)}-${10 + pick(19)}" status="${status}" items="${items.length}">
  <customer country="${COUNTRIES[pick(COUNTRIES.length)]}">Customer ${pick(5000)}</customer>
${items.join('')}${note ? `  <note>${note}</note>\n` : ''}</order>\n`;
}

/** Gives the number of orders. Every third is void, and has the note "cancelled". */
export function writeOrders(path, bytes) {
  const pick = randomNumbers(1);
  return writeRecords(path, bytes, { head: '<orders>\n', record: (id) => order(pick, id), tail: '</orders>\n' });
}

export function book(chapters) {
  const pick = randomNumbers(7);
  const times = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join('\n');
  const para = () =>
    `<para>${phrase(pick, 30)} <literal>${phrase(pick, 1)}</literal>, see <xref linkend="c${pick(chapters)}"/>.</para>`;
  const list = () => `<orderedlist>${times(3, () => `<listitem>${para()}</listitem>`)}</orderedlist>`;
  const section = () => `<section><title>${phrase(pick, 2)}</title>${times(4, para)}${list()}</section>`;
  const chapter = (index) => `<chapter id="c${index}"><title>${phrase(pick, 3)}</title>${times(10, section)}</chapter>`;
  return `<book id="b"><title>${phrase(pick, 2)}</title>${times(chapters, chapter)}</book>`;
}
