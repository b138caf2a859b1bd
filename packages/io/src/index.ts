import { defineModule, type Module } from '@active-tags/core';
import { fileScheme } from './file/scheme.ts';
import { exists, file, relativizeUri, resolveUri, text } from './functions.ts';
import { request } from './http/request.ts';
import { httpScheme } from './http/scheme.ts';
import { IO_NAMESPACE } from './namespace.ts';
import { copy, move } from './tags/copy.ts';
import { createDir, deleteTag } from './tags/directories.ts';
import { save } from './tags/save.ts';

const io: Module = defineModule({
  namespace: IO_NAMESPACE,
  prefix: 'io',
  summary: 'Files, directories and HTTP. An engine without this module can touch no file.',
  tags: { save, copy, move, delete: deleteTag, 'create-dir': createDir, request },
  functions: { file, exists, text, 'relativize-uri': relativizeUri, 'resolve-uri': resolveUri },
  schemes: { file: fileScheme, http: httpScheme, https: httpScheme },
  errors: {
    'not-found': 'The file does not exist, or the server answered 404 or 410.',
    denied: 'The system refused access, or the server answered 401 or 403.',
    'is-directory': 'A file was needed, but this is a directory.',
    exists: 'A file, or a directory that is not empty, is in the way.',
    full: 'The disk is full.',
    failed: 'The system reported another error.',
    gzip: 'A `.gz` file is damaged or too large.',
    status: 'The server answered with another error status.',
    timeout: 'The server stayed silent for too long.',
    network: 'The server could not be reached, or broke the connection.',
    closed: 'The reader of an output stream has gone.',
    'bad-uri': 'A location or reference is not a valid URI.',
    'unknown-scheme': 'No module handles the scheme of a URI.',
    'would-wait': 'A function was asked to read from the network.',
    unsupported: 'The scheme of a URI does not allow this.',
  },
});

export default io;
