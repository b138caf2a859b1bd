import { ActiveTagsError, Resolver, type Scheme } from '@active-tags/xml';

/** A resolver that reads with one function. With `isLocal`, inputs that may name local files may name its resources. */
export function createReadResolver(read: (uri: string) => string | Uint8Array, isLocal: boolean): Resolver {
  const scheme: Scheme = {
    summary: 'What the read option gives.',
    isLocal,
    read(uri) {
      try {
        const content = read(uri);
        if (!content && content !== '') throw new Error('the read option gave nothing');
        return typeof content === 'string' ? encode(content) : content;
      } catch (cause) {
        if (cause instanceof ActiveTagsError) throw cause;
        const reason = cause instanceof Error ? cause.message : String(cause);
        throw new ActiveTagsError('io:not-found', `${uri} could not be read (${reason}).`, { cause });
      }
    },
    open: (uri, _, access) => ({ uri, chunks: [access.read(uri)] }),
  };
  return new Resolver({ schemes: { file: scheme, http: scheme, https: scheme } });
}

/** The text is already decoded, so the encoding that it declares no longer holds. */
function encode(text: string): Uint8Array {
  return new TextEncoder().encode(text.replace(/^(\uFEFF?<\?xml\s[^>]*?encoding\s*=\s*["'])[^"']*/, '$1UTF-8'));
}

export function refuseToRead(uri: string): never {
  throw new ActiveTagsError(
    'io:unknown-scheme',
    `${uri} cannot be read. Compile the stylesheet with the option read or resolver.`,
  );
}
