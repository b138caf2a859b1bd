import asl, { compileSchema } from '@active-tags/asl-schema';
import {
  type ActiveTagsError,
  createEngine,
  defineModule,
  defineTag,
  InputStream,
  type Schema,
} from '@active-tags/core';
import { element } from '@active-tags/testing';
import xcl from '@active-tags/xcl';
import { expect } from 'vitest';

/** `<t:pause/>` stands for any tag that waits. */
const pausing = defineModule({
  namespace: 'urn:test',
  prefix: 't',
  tags: { pause: defineTag({ summary: 'Waits.', run: async () => void (await new Promise(setImmediate)) }) },
});

/** The body starts on line 2. */
export const schema = (body: string, attributes = '') =>
  element('asl:active-schema', body, `xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:t="urn:test" ${attributes}`);

export const define = (name: string, body = '') => `<asl:element name="${name}">${body}</asl:element>`;
export const empty = (names: string) =>
  names
    .split(' ')
    .map((name) => define(name))
    .join('');
export const occurs = (min: unknown, max: unknown) => `min-occurs="${min}" max-occurs="${max}"`;
export const [OPTIONAL, MANY, SOME] = [occurs(0, 1), occurs(0, 'unbounded'), occurs(1, 'unbounded')];
export const child = (name: string, bounds = '', body = '') =>
  `<asl:element ref-elem="${name}" ${bounds}>${body}</asl:element>`;
const step =
  (name: string) =>
  (body: string, bounds = '') =>
    `<asl:${name} ${bounds}>${body}</asl:${name}>`;
export const [sequence, choice, select, interim] = ['sequence', 'choice', 'select', 'interim'].map(step);

/** `<r>` with an empty child for each letter. */
export const withChildren = (letters: string) => `<r>${[...letters].map((name) => `<${name}/>`).join('')}</r>`;

const stream = (uri: string, text: string) => new InputStream(uri, () => ({ uri, chunks: [Buffer.from(text)] }));

export async function compile(body: string, attributes = '') {
  const warnings: ActiveTagsError[] = [];
  const engine = createEngine({ modules: [asl, xcl, pausing], onWarning: (warning) => warnings.push(warning) });
  const host = await engine.compile({ text: '<host/>' });
  const source = stream('test:s.asl', schema(body, attributes));
  const compiled = (await host.start((context) => compileSchema(context.source(source), context))).value as Schema;
  async function validate(xml: string) {
    const found: { message: string; at: string; path: string; rule: number | undefined }[] = [];
    const report = ({ message, input, place }: ActiveTagsError, path: string) =>
      void found.push({ message, at: `${input?.line}:${input?.column}`, path, rule: place?.line });
    const input = stream('test:in.xml', xml);
    await host.start((context) => compiled.validate(context.source(input), { augment: false, report }, context));
    return found;
  }
  return { validate, warnings };
}

/** The same schema, with each definition made a program that waits. */
export const asPrograms = (body: string) => body.replace(/<asl:(element|type) name="[^>]*[^/]>/g, '$&<t:pause/>');

/** Gives the messages for a document, and checks that events and programs agree on them. */
export async function checker(body: string, attributes = '') {
  const [plain, programs] = [await compile(body, attributes), await compile(asPrograms(body), attributes)];
  return async (xml: string) => {
    const found = await plain.validate(xml);
    expect((await programs.validate(xml)).toSorted(byText), xml).toEqual(found.toSorted(byText));
    return found.map(({ message }) => message);
  };
}

const byText = (a: unknown, b: unknown) => JSON.stringify(a).localeCompare(JSON.stringify(b));

/** Checks which strings of children a model of `<r>` takes. */
export async function expectModel(model: string, valid: string[], invalid: string[], more = '') {
  const check = await checker(define('r', model) + empty('a b c d') + more);
  for (const letters of valid) expect(await check(withChildren(letters)), letters).toEqual([]);
  for (const letters of invalid) expect(await check(withChildren(letters)), letters).not.toEqual([]);
}

/** The faults of a schema, as `line: message`. */
export async function faultsOf(body: string, xml = '<r/>', attributes = '') {
  const error = await compile(body, attributes)
    .then(({ validate }) => validate(xml))
    .then(
      (found) => Promise.reject(new Error(`The schema has no fault, and found: ${JSON.stringify(found)}`)),
      (thrown) => thrown as ActiveTagsError,
    );
  return (error.errors.length > 0 ? error.errors : [error]).map(({ place, message }) => `${place?.line}: ${message}`);
}
