// zip:ARCHIVE!/PATH, where ARCHIVE is a location, which may itself be inside an archive.
import type { Access } from '@active-tags/xml';

const PREFIX = 'zip:';

export interface ZipLocation {
  readonly archive: string;
  /** Without a leading slash. */
  readonly path: string;
}

export const isZipUri = (uri: string): boolean => /^zip:/i.test(uri);

export function splitLocation(uri: string): ZipLocation {
  const rest = uri.slice(PREFIX.length);
  const start = isZipUri(rest) ? splitLocation(rest).archive.length + PREFIX.length + 1 : 0;
  const own = rest.slice(start);
  // A folder's name may end in "!" too, so a name with an extension is taken first.
  const mark = /\.\w+!(?=\/|$)/.exec(own) ?? /!(?=\/|$)/.exec(own);
  const end = mark ? start + mark.index + mark[0].length - 1 : rest.length;
  return { archive: rest.slice(0, end), path: rest.slice(end + 2) };
}

/** The names that lead to an entry. `..` stops at the root of the archive. */
export function segmentsOf(path: string): string[] {
  const segments: string[] = [];
  for (const segment of path.split(/[/\\]/)) {
    if (segment === '..') segments.pop();
    else if (segment !== '.' && segment !== '') segments.push(segment);
  }
  return segments;
}

export function uriOf(archive: string, path: string): string {
  const segments = segmentsOf(path);
  if (/(^|\/)\.{0,2}$/.test(path)) segments.push('');
  return `${PREFIX}${archive}!/${segments.join('/')}`;
}

export function locate(location: string, base: string | undefined, access: Access): string {
  const { archive, path } = splitLocation(location);
  const uri = access.locate(archive, base);
  return uriOf(/^(file|https?):/.test(uri) ? uri.replaceAll('!', '%21') : uri, path);
}

export function join(relative: string, base: string): string {
  const { archive, path } = splitLocation(base);
  return uriOf(archive, relative.startsWith('/') ? relative : path.slice(0, path.lastIndexOf('/') + 1) + relative);
}
