import { ActiveTagsError } from '../model/error.ts';

// At least two characters, since one is a Windows drive.
const SCHEME = /^[a-z][a-z0-9+.-]+(?=:)/i;
const WINDOWS_PATH = /^([a-z]:[\\/]|\\\\)/i;
const WINDOWS_URI = /^file:\/\/(\/[a-z]:|[^/])/i;

export function schemeOf(uri: string): string | undefined {
  return SCHEME.exec(uri)?.[0].toLowerCase();
}

export function isWindowsPath(path: string): boolean {
  return WINDOWS_PATH.test(path);
}

/** Resolves by the rules of URLs. */
export function joinUrl(reference: string, base?: string): string {
  try {
    return new URL(reference, base).href;
  } catch (cause) {
    const against = base === undefined ? '' : ` relative to ${base}`;
    throw new ActiveTagsError('io:bad-uri', `"${reference}" is not a valid URI${against}.`, { cause });
  }
}

/** The URL of a plain path. With no base, a relative path stays as it is. */
export function pathToUrl(path: string, base: string | undefined): string {
  // Escapes what a URL would read as syntax, or drop.
  const escaped = path.replace(/[%#?\0- ]/g, encodeURIComponent);
  if (isWindowsPath(path)) {
    const slashed = escaped.replaceAll('\\', '/');
    return joinUrl(slashed.startsWith('//') ? `file:${slashed}` : `file:///${slashed}`);
  }
  const reference = escaped.replaceAll('\\', WINDOWS_URI.test(base ?? '') ? '/' : '%5C');
  if (reference.startsWith('/')) return joinUrl(reference.replace(/^\/+/, '/'), base ?? 'file:///');
  if (base === undefined) return path;
  return joinUrl(reference === '' ? '' : `./${reference}`, base);
}

/** Resolves a path against a base such as `web:///a/b`, with no escaping. `..` stops at the root. */
export function joinPlainPath(path: string, base: string): string {
  const root = /^[^:]*:(\/\/[^/]*)?/.exec(base)?.[0] ?? '';
  const whole = path.startsWith('/') ? path : base.slice(root.length, base.lastIndexOf('/') + 1) + path;
  const segments: string[] = [];
  for (const segment of whole.split('/')) {
    if (segment === '..') segments.pop();
    else if (segment !== '.' && segment !== '') segments.push(segment);
  }
  if (/(^|\/)\.{0,2}$/.test(whole)) segments.push('');
  return `${root}/${segments.join('/')}`;
}

/** The plain path that a relative URI reference stands for. A `%` that starts no escape is kept. */
export function referenceToPath(reference: string): string {
  return reference.replace(/#.*/s, '').replace(/(%[0-9a-f]{2})+/gi, (escapes) => {
    try {
      return decodeURIComponent(escapes);
    } catch {
      return escapes;
    }
  });
}
