import { IBM037, IBM500, ISO_8859_16 } from './tables.ts';

/** In a table, a byte that stands for no character. */
export const UNASSIGNED = '\uFFFF';

export type Charset =
  | { readonly kind: 'utf-8' | 'multi-byte'; readonly name: string }
  | { readonly kind: 'utf-16' | 'utf-32'; readonly name: string; readonly isBigEndian: boolean }
  | { readonly kind: 'single-byte'; readonly name: string; table(): string };

export const UTF_8: Charset = { kind: 'utf-8', name: 'UTF-8' };

const MULTI_BYTE = /^(shift_jis|euc-jp|iso-2022-jp|euc-kr|gbk|gb18030|big5)$/;

const firstCharacters = (count: number): string => String.fromCharCode(...Array(count).keys());
const singleByte = (name: string, table: () => string): Charset => ({ kind: 'single-byte', name, table });

function platformTable(label: string): string {
  // Without `stream`, Node 20 decodes windows-1252 as ISO-8859-1.
  const text = new TextDecoder(label).decode(Uint8Array.from(Array(256).keys()), { stream: true });
  // ICU swaps three control characters in the IBM code pages.
  return firstCharacters(0x80) + text.slice(0x80).replaceAll('\uFFFD', UNASSIGNED);
}

/** TextDecoder takes these ISO names for the Windows code page, which differs in 0x80 to 0x9F. */
const isoPartOf = (label: string): string => firstCharacters(0xa0) + platformTable(label).slice(0xa0);

function findOwnCharset(key: string): Charset | undefined {
  const unicode = /^(?:utf(16|32)|(?:iso10646)?ucs([24]))(le|be)?$/.exec(key);
  if (unicode) {
    const kind = unicode[1] === '16' || unicode[2] === '2' ? 'utf-16' : 'utf-32';
    return { kind, name: `${kind}${unicode[3] ?? ''}`.toUpperCase(), isBigEndian: unicode[3] === 'be' };
  }
  if (/^(iso88591(1987)?|latin1|l1|isoir100|(ibm|cp)819|csisolatin1)$/.test(key)) {
    return singleByte('ISO-8859-1', () => firstCharacters(256));
  }
  if (/^((us|cs)?ascii|ansix341968|iso646us)$/.test(key)) {
    return singleByte('US-ASCII', () => firstCharacters(128).padEnd(256, UNASSIGNED));
  }
  if (/^(iso88599|latin5|l5)$/.test(key)) return singleByte('ISO-8859-9', () => isoPartOf('windows-1254'));
  if (key === 'iso885911') return singleByte('ISO-8859-11', () => isoPartOf('windows-874'));
  if (key === 'tis620') return singleByte('TIS-620', () => isoPartOf('windows-874'));
  if (/^(iso885916|latin10)$/.test(key)) return singleByte('ISO-8859-16', () => firstCharacters(0xa0) + ISO_8859_16);
  if (/^((ibm|cp)0?37|ebcdiccp(us|ca|nl|wt))$/.test(key)) return singleByte('IBM037', () => IBM037);
  if (/^((ibm|cp)500|ebcdiccp(be|ch))$/.test(key)) return singleByte('IBM500', () => IBM500);
  return undefined;
}

/** Common names that TextDecoder does not know, without their punctuation. */
const ALIASES: Readonly<Record<string, string>> = {
  cp932: 'shift_jis',
  cp936: 'gbk',
  cp950: 'big5',
  eucjp: 'euc-jp',
  euckr: 'euc-kr',
  euccn: 'gbk',
  latin9: 'iso-8859-15',
  macroman: 'macintosh',
};

function platformName(label: string): string | undefined {
  try {
    return new TextDecoder(label).encoding;
  } catch {
    return undefined;
  }
}

export function findCharset(label: string): Charset | undefined {
  const key = label.toLowerCase().replace(/[^a-z0-9]/g, '');
  if (key === 'utf8') return UTF_8;
  const own = findOwnCharset(key);
  if (own) return own;
  const name = platformName(Object.hasOwn(ALIASES, key) ? (ALIASES[key] as string) : label);
  if (name === undefined) return undefined;
  if (name.startsWith('utf-')) return findCharset(name);
  if (MULTI_BYTE.test(name))
    return { kind: 'multi-byte', name: name === 'shift_jis' ? 'Shift_JIS' : name.toUpperCase() };
  return singleByte(/^(iso|koi|ibm)/.test(name) ? name.toUpperCase() : name, () => platformTable(name));
}
