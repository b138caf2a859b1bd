import { objectNode, STANDARD_NAMESPACES } from '@active-tags/core';
import { type Access, ActiveTagsError, type Scheme } from '@active-tags/xml';
import { readWhole } from '../bytes.ts';
import { Archive, exists, type ZipLimits } from './archive.ts';
import { expand, expandWhole } from './expand.ts';
import { isZipUri, join, locate, splitLocation } from './location.ts';
import { MemberShape } from './member-shape.ts';
import { fileStorage, memoryStorage, type Storage } from './storage.ts';

const ARCHIVES_KEPT = 8;

export function createZipScheme(limits: ZipLimits): Scheme {
  /** The directories last read through each resolver, so that reading every entry takes linear time. */
  const kept = new WeakMap<Access, Map<string, Archive>>();

  function keep(access: Access, uri: string, version: string | undefined, storage: () => Storage): Archive {
    const archives = kept.get(access) ?? new Map<string, Archive>();
    const known = archives.get(uri);
    if (version !== undefined && known?.storage.version === version) return known;
    const archive = new Archive({ ...storage(), version }, limits);
    if (version === undefined) return archive;
    kept.set(access, archives.set(uri, archive));
    if (archives.size > ARCHIVES_KEPT) archives.delete(archives.keys().next().value as string);
    return archive;
  }

  function archiveAt(uri: string, access: Access): Archive {
    if (isZipUri(uri)) {
      const [outer, path] = find(uri, access);
      return keep(access, uri, outer.storage.version, () =>
        memoryStorage(uri, expandWhole(outer.storage, outer.file(path))),
      );
    }
    const file = localFile(uri, access);
    const storage = file ? fileStorage(uri, file) : memoryStorage(uri, access.read(uri));
    return keep(access, uri, storage.version, () => storage);
  }

  function find(uri: string, access: Access): [Archive, path: string] {
    const { archive, path } = splitLocation(locate(uri, undefined, access));
    return [archiveAt(archive, access), path];
  }

  return {
    summary: 'The files in a zip archive, for reading: `zip:report.docx!/word/document.xml`.',
    isLocal: true,
    hasPlainPaths: true,
    locate,
    join,
    async open(location, options, access) {
      const uri = locate(location, undefined, access);
      const { archive: archiveUri, path } = splitLocation(uri);
      const isLocal = localFile(outermost(archiveUri), access) !== undefined;
      const archive = isLocal
        ? archiveAt(archiveUri, access)
        : new Archive(
            memoryStorage(archiveUri, await readWhole(await access.open(archiveUri, options), options.signal)),
            limits,
          );
      return { uri, isLocal, chunks: expand(archive.storage, archive.file(path)) };
    },
    read(uri, access) {
      const [archive, path] = find(uri, access);
      return expandWhole(archive.storage, archive.file(path));
    },
    exists(uri, access) {
      if (!access.exists(splitLocation(locate(uri, undefined, access)).archive)) return false;
      const [archive, path] = find(uri, access);
      return exists(archive.find(path));
    },
    node(uri, access) {
      const [archive, path] = find(uri, access);
      return objectNode(new MemberShape(archive.storage.uri, archive.find(path)));
    },
  };
}

function outermost(uri: string): string {
  return isZipUri(uri) ? outermost(splitLocation(uri).archive) : uri;
}

/** The file behind a URI, which can be read in parts. Only a scheme that shows it as a file object gives it away. */
function localFile(uri: string, access: Access): URL | undefined {
  try {
    const node = access.node(access.toFile(uri));
    const url = node.typedValue;
    const isFile = node.attribute('is-file', STANDARD_NAMESPACES.io) !== undefined && !uri.endsWith('.gz');
    return isFile && url instanceof URL && url.protocol === 'file:' ? url : undefined;
  } catch (error) {
    if (error instanceof ActiveTagsError && error.code === 'io:unsupported') return undefined;
    throw error;
  }
}
