import { readFileSync } from 'node:fs';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { folderWith } from '@active-tags/testing';
import { ActiveTagsError, expandedName, parseEvents, parseEventsAsync, Resolver } from '@active-tags/xml';

export const bytesOf = (text) => new TextEncoder().encode(text);

/** A handler that writes each event as a line, after its position if `placed`. */
export function recorder(placed = false) {
  const events = [];
  let locator = { line: 0, column: 0 };
  const add = (event) => void events.push(placed ? `${locator.line}:${locator.column} ${event}` : event);
  const handler = {
    startDocument: (info) => {
      locator = info.locator;
    },
    doctype: ({ name }) => add(`doctype ${name}`),
    startElement: (name, attributes) =>
      add(`<${expandedName(name)}${attributes.map((it) => ` ${expandedName(it.name)}="${it.value}"`).join('')}>`),
    endElement: (name) => add(`</${expandedName(name)}>`),
    text: add,
    cdata: (value) => add(`cdata ${value}`),
    rawText: add,
    comment: (value) => add(`comment ${value}`),
    processingInstruction: (target, data) => add(`? ${target} ${data}`),
    endDocument() {},
    drain() {},
  };
  return { events, handler };
}

export function eventsOf(source, options = {}, placed = false) {
  const { events, handler } = recorder(placed);
  parseEvents(source, handler, options);
  return events;
}

/** The events, run together. */
export const flat = (source, options = {}) =>
  eventsOf(source, options)
    .filter((event) => !event.startsWith('doctype'))
    .join('');

export const summary = (error) => `${error.code} ${error.input?.line}:${error.input?.column} ${error.message}`;

export function thrownBy(action) {
  try {
    action();
  } catch (error) {
    if (error instanceof ActiveTagsError) return error;
    throw error;
  }
  throw new Error('Nothing was thrown.');
}

export const errorOf = (source, options = {}) => summary(thrownBy(() => eventsOf(source, options)));

export function validityErrors(source, options = {}) {
  const errors = [];
  eventsOf(source, { ...options, validate: true, onInvalid: (error) => errors.push(summary(error)) });
  return errors;
}

/** All that happens when the chunks are parsed: events with their positions, validity errors, and a last error. */
export async function outcomeOf(chunks, options = {}) {
  const { events, handler } = recorder(true);
  try {
    await parseEventsAsync({ chunks }, handler, { onInvalid: (error) => events.push(summary(error)), ...options });
  } catch (error) {
    if (!(error instanceof ActiveTagsError)) throw error;
    events.push(summary(error));
  }
  return events;
}

export const byteByByte = (bytes) => Array.from(bytes, (byte) => Uint8Array.of(byte));

export const fileScheme = {
  summary: 'Files.',
  isLocal: true,
  open: (uri) => ({ uri, isLocal: true, chunks: [fileScheme.read(uri)] }),
  read(uri) {
    try {
      return readFileSync(fileURLToPath(uri));
    } catch (cause) {
      throw new ActiveTagsError('io:not-found', `${uri} does not exist.`, { cause });
    }
  },
};

/** Real files, and the options with which to parse a document that lies among them. */
export function among(files, catalogs = []) {
  const folder = folderWith(files);
  const base = `${pathToFileURL(folder).href}/`;
  const reads = [];
  const resolver = new Resolver({
    schemes: { file: fileScheme },
    catalogs: catalogs.map((name) => base + name),
    onRead: (uri) => reads.push(uri.replace(base, '')),
  });
  return { folder, base, reads, resolver, uri: `${base}in.xml` };
}
