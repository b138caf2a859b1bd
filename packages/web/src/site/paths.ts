// Which paths a client may name.
import { ActiveTagsError } from '@active-tags/xml';

export const PRIVATE_FOLDER = 'WEB-INF';

// Windows ignores dots and spaces at the end of a name, and a colon starts the name of a stream.
const PRIVATE_SEGMENT = /(^|\/)web-inf([. ]*|:[^/]*)(\/|$)/iu;
const DOT_SEGMENT = /(^|\/)\./;
const PARENT_SEGMENT = /(^|[/\\])\.\.([/\\]|$)/;
const ODD_SEPARATOR = /\/\/|\\/;
const NOT_TEXT = /[\p{Cc}\uFFFE\uFFFF]/u;
const ORIGIN = /^https?:\/\/[^/?]*\/?/i;

export const isPrivate = (path: string): boolean => PRIVATE_SEGMENT.test(path);
export const hasDotSegment = (path: string): boolean => DOT_SEGMENT.test(path);
export const hasParentSegment = (path: string): boolean => PARENT_SEGMENT.test(path);
/** In the one spelling by which a sheet may. */
export const namesPrivateFolder = (path: string): boolean => `${path}/`.startsWith(`/${PRIVATE_FOLDER}/`);

/** Such a path is refused and not tidied, so a proxy in front never sees one path where a mapping sees another. */
export function isHidden(path: string): boolean {
  if (hasDotSegment(path) || isPrivate(path) || ODD_SEPARATOR.test(path)) return true;
  if (!path.includes('%')) return false;
  // A mapping may hand the path to something that decodes it once more, as XSLT's document() does.
  const again = path.replace(/%([0-7][0-9a-f])/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
  return hasDotSegment(again) || isPrivate(again) || ODD_SEPARATOR.test(again);
}

/** A group may start inside a segment, as in `/page-(.*)`, and so begin a path that the whole one does not hold. */
export function isHiddenGroup(group: string | undefined): boolean {
  return group !== undefined && (isPrivate(group) || hasParentSegment(group));
}

export interface Target {
  /** Decoded. */
  readonly path: string;
  /** Still encoded, and without its question mark. */
  readonly query: string;
}

/** A request to a proxy names the origin too (RFC 9112 §3.2.2). */
export function withoutOrigin(url: string): string {
  return url.startsWith('/') ? url : url.replace(ORIGIN, '/');
}

export function parseTarget(target: string): Target {
  const mark = target.indexOf('?');
  const path = decodePath(mark === -1 ? target : target.slice(0, mark));
  if (path?.startsWith('/') && !NOT_TEXT.test(path)) return { path, query: mark === -1 ? '' : target.slice(mark + 1) };
  throw badPath();
}

export function badPath(): ActiveTagsError {
  return new ActiveTagsError('web:bad-request', 'The path is not percent-encoded UTF-8 text.');
}

function decodePath(path: string): string | undefined {
  try {
    return path.includes('%') ? decodeURIComponent(path) : path;
  } catch {
    return undefined;
  }
}

export function encodePath(path: string): string {
  return path.split('/').map(encodeURIComponent).join('/');
}
