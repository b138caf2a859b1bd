import { arg, createEngine, defineModule, defineTag, heldValues, type RunOptions } from '@active-tags/core';
import io from '@active-tags/io';
import rdbms from '@active-tags/rdbms';
import sys from '@active-tags/sys';
import { collector, errorOf, outputOf, sheet } from '@active-tags/testing';
import xcl from '@active-tags/xcl';
import filters from '@active-tags/xml-filters';
import { onTestFinished } from 'vitest';

const params = (values: string[]) => values.map((value) => `<xcl:param value="${value}"/>`).join('');
const quote = (query: string) => query.replaceAll('"', '&quot;');

export const connect = (url: string, attributes = '') => `<rdbms:connect name="db" url="${url}" ${attributes}/>`;
export const update = (query: string, ...values: string[]) =>
  `<rdbms:update name="n" connection="{ $db }" query="${quote(query)}">${params(values)}</rdbms:update>`;
export const select = (query: string, ...values: string[]) =>
  `<rdbms:select name="r" connection="{ $db }" query="${quote(query)}">${params(values)}</rdbms:select>`;
export const transaction = (...tags: string[]) =>
  `<rdbms:transaction connection="{ $db }">${tags.join('')}</rdbms:transaction>`;
export const echo = (value: string) => `<xcl:echo value="${value}"/>`;
/** Prints the code of the error. */
export const attempt = (...tags: string[]) =>
  `<xcl:nop>${tags.join('')}<xcl:fallback>${echo('{ name($xcl:error) }')}</xcl:fallback></xcl:nop>`;

export const RAISE = '<xcl:raise message="Stop."/>';
export const CREATE = update('create table t (k integer primary key)');
export const insert = (key: number | string) => update('insert into t values (?)', String(key));
export const KEYS = select('select k from t order by k') + echo("[{ xcl:join($r/k, ' ') }]");

export const output = (tags: string, options = {}) => outputOf(tags, { modules: [rdbms, filters], ...options });
export const failure = (tags: string, options = {}) => errorOf(tags, { modules: [rdbms, filters], ...options });

/** Holds a run at `WAIT` until the test opens it. */
export function gate() {
  let [arrive, open] = [() => {}, () => {}];
  const reached = new Promise<void>((resolve) => {
    arrive = resolve;
  });
  const opened = new Promise<void>((resolve) => {
    open = resolve;
  });
  const pass = () => {
    arrive();
    return opened;
  };
  return { reached, open, options: { properties: { gate: { pass } } } };
}

export const WAIT = '<t:wait gate="{ $gate }"/>';

const gates = defineModule({
  namespace: 'urn:test',
  prefix: 't',
  tags: {
    wait: defineTag({
      summary: 'Waits at a gate.',
      attributes: { gate: arg.value('The gate.') },
      run: async (args) => (heldValues(args.gate)[0] as { pass(): Promise<void> }).pass(),
    }),
  },
});

/** As a web service does, runs each of `parts` on demand, with one shared connection. */
export async function service<Part extends string>(url: string, parts: Record<Part, string>, attributes = '') {
  const engine = createEngine({ modules: [xcl, sys, io, rdbms, gates] });
  const all = { init: connect(url, `scope="shared" ${attributes}`) + CREATE, keys: KEYS, ...parts };
  const body = Object.values(all).map((tags) => `<xcl:nop>${tags}</xcl:nop>`);
  const compiled = await engine.compile({ text: sheet(body.join('\n'), 'xmlns:t="urn:test"') });
  onTestFinished(() => compiled.close());
  const start = (part: Part | 'init' | 'keys', options: RunOptions = {}) =>
    compiled.start(compiled.root.children[Object.keys(all).indexOf(part)].step, options);
  const run = async (part: Part | 'init' | 'keys', options: RunOptions = {}) => {
    const out = collector();
    await start(part, { ...options, stdout: out.output });
    return out.text().trimEnd();
  };
  await run('init');
  return { run, start, close: compiled.close };
}
