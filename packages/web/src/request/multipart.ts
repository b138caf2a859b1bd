import { ActiveTagsError, InputStream, type ObjectShape } from '@active-tags/core';
import { Busboy, type BusboyInstance } from '@fastify/busboy';
import { webName } from '../language/names.ts';
import { checkFieldCount, clientText, textField, uriOfField } from './fields.ts';
import { lengthOf, type Pieces, type Spool } from './spool.ts';

interface Part {
  readonly name: string;
  readonly fileName: string | undefined;
  readonly mediaType: string;
  readonly pieces: Pieces;
}

/** The fields and uploads of a `multipart/form-data` body. */
export async function parseMultipart(body: Pieces, contentType: string, spool: Spool): Promise<ObjectShape[]> {
  const parts = await split(body, contentType, spool);
  // A browser sends a file input that was left empty as an empty file with no name.
  return parts
    .filter(({ fileName, pieces }) => fileName !== '' || lengthOf(pieces) > 0)
    .map((part) =>
      part.fileName === undefined
        ? textField(part.name, Buffer.concat([...spool.read(part.pieces)]), undefined)
        : upload(part, spool),
    );
}

function split(body: Pieces, contentType: string, spool: Spool): Promise<Part[]> {
  return new Promise((resolve, reject) => {
    const parts: Part[] = [];
    let hasFailed = false;
    const fail = (error: unknown): void => {
      hasFailed = true;
      reject(error);
    };
    const attempt = (work: () => unknown): void => {
      try {
        if (!hasFailed) work();
      } catch (error) {
        fail(error);
      }
    };
    const parser = createParser(contentType);
    parser.on('file', (name, stream, fileName, _transferEncoding, mediaType) => {
      const part = { name: name ?? '', fileName, mediaType, pieces: [] };
      attempt(() => checkFieldCount(parts.push(part)));
      stream.on('data', (chunk) => attempt(() => spool.add(part.pieces, chunk)));
      stream.on('error', (cause) => fail(malformed(cause)));
    });
    parser.on('error', (cause) => fail(malformed(cause)));
    parser.on('finish', () => resolve(parts));
    const chunks = spool.read(body)[Symbol.iterator]();
    const feed = (): void =>
      attempt(() => {
        const { done, value } = chunks.next();
        if (done) parser.end();
        else parser.write(value, () => setImmediate(feed));
      });
    feed();
  });
}

function createParser(contentType: string): BusboyInstance {
  try {
    // Text fields are taken as bytes too: the parser's own decoding would cut long ones, and hide bad bytes.
    return new Busboy({ headers: { 'content-type': contentType }, isPartAFile: () => true });
  } catch (cause) {
    throw malformed(cause);
  }
}

function malformed(cause: unknown): ActiveTagsError {
  const message = 'The body is not multipart/form-data with the boundary that its Content-Type names, or it is cut.';
  return new ActiveTagsError('web:bad-request', message, { cause });
}

function upload({ name, fileName = '', mediaType, pieces }: Part, spool: Spool): ObjectShape {
  const fileNameShape = clientText(webName('file-name'), fileName);
  const open = () => ({ uri: uriOfField(name), mediaType, chunks: spool.read(pieces) });
  return {
    name,
    value: new InputStream('an upload', open),
    text: () => String(fileNameShape.value),
    attributes: () => [
      fileNameShape,
      clientText(webName('mime-type'), mediaType),
      { name: webName('length'), value: lengthOf(pieces) },
    ],
  };
}
