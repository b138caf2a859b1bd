import { defineModule, type Module } from '@active-tags/core';
import type { ZipLimits } from './archive/archive.ts';
import { createZipScheme } from './archive/scheme.ts';

export type { ZipLimits };

/** The module of the `zip:` scheme, with other limits than the default export has. */
export function createZipModule(limits: ZipLimits = {}): Module {
  return defineModule({
    namespace: 'http://ns.inria.org/active-tags/zip',
    prefix: 'zip',
    summary: 'Reads inside zip archives, such as Office, OpenDocument and EPUB files.',
    schemes: { zip: createZipScheme(limits) },
    errors: {
      damaged: 'The file is no zip archive, is cut short, or fails its checksum.',
      limit: 'The archive expands past the limit.',
      unsupported: 'The entry is encrypted, or compressed with another method than Deflate.',
    },
  });
}

const zip: Module = createZipModule();

export default zip;
