import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import io from '@active-tags/io';
import { ActiveTagsError, createSerializer, parse, Resolver } from '@active-tags/xml';
import { compileStylesheet } from '@active-tags/xslt';

export const XSL = 'xmlns:xsl="http://www.w3.org/1999/XSL/Transform"';

const EXSLT = {
  exsl: 'common',
  date: 'dates-and-times',
  dyn: 'dynamic',
  func: 'functions',
  math: 'math',
  regexp: 'regular-expressions',
  set: 'sets',
  str: 'strings',
};

export const EXSLT_PREFIXES = `${Object.entries(EXSLT)
  .map(([prefix, name]) => `xmlns:${prefix}="http://exslt.org/${name}"`)
  .join(' ')} xmlns:my="urn:my" extension-element-prefixes="my ${Object.keys(EXSLT).join(' ')}"`;

/** The declarations start on line 2. */
export const stylesheet = (declarations, attributes = '', version = '1.0') =>
  `<xsl:stylesheet version="${version}" ${XSL} ${attributes}>\n${declarations}\n</xsl:stylesheet>`;

export const root = (content) => `<xsl:template match="/">${content}</xsl:template>`;

export const value = (expression) => `<xsl:value-of select="${expression.replaceAll('<', '&lt;')}"/>`;

/** The result without its XML declaration. A warning fails the test, unless the options take it. */
export function transform(declarations, source = '<r/>', options = {}) {
  const text = declarations.startsWith('<xsl:stylesheet') ? declarations : stylesheet(declarations, EXSLT_PREFIXES);
  const onWarning = (warning) => {
    throw new Error(`Unexpected warning: ${warning.message}`);
  };
  return compileStylesheet(text, { uri: 'file:///main.xsl', ...options })
    .transformToString(source, { onWarning, ...options })
    .replace(/^<\?xml.*?\?>\n?|\n$/g, '');
}

export function withWarnings(declarations, source = '<r/>', options = {}) {
  const warnings = [];
  const result = transform(declarations, source, { ...options, onWarning: (warning) => warnings.push(warning) });
  return { result, warnings };
}

export function failureOf(action): ActiveTagsError {
  try {
    action();
  } catch (error) {
    if (error instanceof ActiveTagsError) return error;
    throw error;
  }
  throw new Error('It did not fail.');
}

export const uriOf = (path) => pathToFileURL(path).href;

export const fileResolver = () => new Resolver({ schemes: { file: io.schemes.file } });

export function transformFile(stylesheetPath, sourcePath, outputPath, options = {}) {
  const resolver = fileResolver();
  const compiled = compileStylesheet(readFileSync(stylesheetPath), {
    uri: uriOf(stylesheetPath),
    resolver,
    ...options,
  });
  const source = parse(readFileSync(sourcePath), { uri: uriOf(sourcePath), resolver, ...options });
  const sink = resolver.write(uriOf(outputPath));
  try {
    compiled.run(source, createSerializer(sink, compiled.output), { outputUri: uriOf(outputPath), ...options });
    sink.close();
  } finally {
    sink.abort();
  }
}
