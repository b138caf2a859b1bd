import { join } from 'node:path';
import { createEngine, type EngineOptions, Output, type RunOptions, STANDARD_NAMESPACES } from '@active-tags/core';
import io from '@active-tags/io';
import sys from '@active-tags/sys';
import xcl from '@active-tags/xcl';
import { folderWith } from './files.ts';

const NAMESPACES = { ...STANDARD_NAMESPACES, xsl: 'http://www.w3.org/1999/XSL/Transform' };

/** An element that declares each standard prefix used in it. The body starts on line 2. */
export function element(name: string, body: string, attributes = ''): string {
  const declarations = Object.entries(NAMESPACES)
    .filter(([prefix]) => `${name} ${body}`.includes(`${prefix}:`))
    .map(([prefix, uri]) => ` xmlns:${prefix}="${uri}"`);
  return `<${name}${declarations.join('')} ${attributes}>\n${body}\n</${name}>`;
}

export const sheet = (body: string, attributes = '') => element('xcl:active-sheet', body, attributes);
export const stylesheet = (body: string, attributes = '') =>
  element('xsl:stylesheet', body, `version="1.0" ${attributes}`);

/** Tags that print a property as XML, without a declaration. */
export const print = (property: string) =>
  `<xcl:transform source="{ $${property} }" output="{ $sys:out }"><xcl:param name="xsl:omit-xml-declaration" value="yes"/></xcl:transform>`;

export function collector() {
  const chunks: Buffer[] = [];
  const write = (chunk: string | Uint8Array) => void chunks.push(Buffer.from(chunk));
  const output = new Output({
    label: 'collected',
    open: () => ({ write, drain: () => undefined, close: () => undefined, abort() {} }),
  });
  return { output, text: () => Buffer.concat(chunks).toString() };
}

export interface SheetOptions extends EngineOptions, RunOptions {
  readonly files?: Record<string, string | Uint8Array>;
  /** A folder to run in, instead of a new one. */
  readonly folder?: string;
  /** For the root element. */
  readonly attributes?: string;
}

/** Runs the tags as a sheet in a real folder, with xcl, sys, io and `modules`. Rejects if the sheet fails. */
export async function runTags(body: string, options: SheetOptions = {}) {
  const folder = options.folder ?? folderWith(options.files);
  const [out, err] = [collector(), collector()];
  const engine = createEngine({
    stdout: out.output,
    stderr: err.output,
    ...options,
    modules: [xcl, sys, io, ...(options.modules ?? [])],
  });
  const uri = engine.resolver.locate(join(folder, 'sheet.xcl'));
  const compiled = await engine.compile(
    { text: sheet(body, options.attributes) },
    { uri, properties: Object.keys(options.properties ?? {}) },
  );
  try {
    const result = await compiled.run(options);
    return { ...result, out: out.text().trimEnd(), err: err.text(), warnings: compiled.warnings, folder };
  } finally {
    await compiled.close();
  }
}

/** What the tags print. */
export const outputOf = async (body: string, options?: SheetOptions) => (await runTags(body, options)).out;

/** The error that the tags fail with; for a sheet that does not compile, the first. */
export async function errorOf(body: string, options?: SheetOptions) {
  const error = await runTags(body, options).then(
    ({ out }) => Promise.reject(new Error(`The sheet did not fail, and printed: ${out}`)),
    (thrown) => thrown,
  );
  return error.errors?.[0] ?? error;
}
