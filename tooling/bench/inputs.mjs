// The inputs of compare.mjs: a library's loans, and a DocBook book. The same on every run.
import { closeSync, openSync, writeSync } from 'node:fs';

const WORDS = 'river stone naïve winter garden letters night Q&amp;A harbour glass journey north salt'.split(' ');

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

export function writeLoans(path, bytes, prolog = '') {
  const pick = randomNumbers(Math.ceil(bytes));
  const file = openSync(path, 'w');
  let id = 0;
  for (let size = writeSync(file, `${prolog}<loans>\n`); size < bytes; ) {
    size += writeSync(file, Array.from({ length: 20 }, () => loan(pick, ++id)).join(''));
  }
  writeSync(file, '</loans>\n');
  closeSync(file);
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
