import { errorOf, print, runTags } from '@active-tags/testing';
import xmlFilters from '@active-tags/xml-filters';
import { expect } from 'vitest';

export const STYLES = ['stream', 'tree'];

const withFilters = (options = {}) => ({ ...options, modules: [xmlFilters, ...(options.modules ?? [])] });
export const run = (body, options?) => runTags(body, withFilters(options));
export const failureOf = (body, options?) => errorOf(body, withFilters(options));

/** Tags that print `in.xml` through the rules, which start on line 3. */
export const filtering = (rules, { style = 'stream', before = '', after = '', parse = '' } = {}) =>
  `${before}<xcl:parse name="in" source="in.xml" style="${style}" ${parse}/><xcl:filter name="f" source="{ $in }">
${rules}</xcl:filter>${print('f')}${after}`;

const optionsFor = (input, options) => ({ ...options, files: { 'in.xml': input, ...options?.files } });
export const filter = (input, rules, options?) => run(filtering(rules, options), optionsFor(input, options));
export const filterFailure = (input, rules, options?) =>
  failureOf(filtering(rules, options), optionsFor(input, options));

/** What a stream and a tree both give, with no warning. */
export async function both(input, rules, options?) {
  const stream = await filter(input, rules, { ...options, style: 'stream' });
  const tree = await filter(input, rules, { ...options, style: 'tree' });
  expect(stream.out).toBe(tree.out);
  expect(stream.err + tree.err).toBe('');
  return stream.out;
}

export const rule = (pattern, body = '', attributes = '') =>
  `<xcl:rule pattern="${pattern}" ${attributes}>${body}</xcl:rule>`;
export const forward = (content = '', channel?) =>
  `<xcl:forward${channel ? ` channel="${channel}"` : ''}>${content}</xcl:forward>`;
export const APPLY = '<xcl:apply-rules/>';

/** A source that gives these pieces one at a time, and tells `onRead` the index of each. */
export async function* pieces(texts: Iterable<string>, onRead = (_index: number) => {}) {
  let index = 0;
  for (const text of texts) {
    onRead(index++);
    yield Buffer.from(text);
  }
}
