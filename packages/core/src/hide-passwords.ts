import type { Place } from '@active-tags/xml';

// A password is often written without the escapes that it needs, so all up to the last `@` counts. In a web URL,
// digits before a slash are a port. The bounds keep the search linear.
const IN_AUTHORITY =
  /(?<=:\/\/[^\s:/"{]{0,256}:)(?<!https?:\/\/[^:]{0,256}:(?=\d+[/?#]))(?:[^\s"]{1,512}|(?!\d+[/\s])[^"]{1,128})(?=@)/;
const AS_OPTION = /(?<=[?&;\s"'](?:ssl)?password=)[^\s"'&{][^\s"&]*/;
const PASSWORD = new RegExp(`${IN_AUTHORITY.source}|${AS_OPTION.source}`, 'gi');
const MASK = '***';

/** Masks the passwords of the URLs in a text. */
export function hidePasswords(text: string): string {
  return text.replace(PASSWORD, MASK);
}

/** The place with its source line masked, and its column still at the same thing. */
export function hidePasswordsAt(place: Place): Place {
  const { sourceLine, column = 1 } = place;
  if (!sourceLine) return place;
  let shift = 0;
  for (const { 0: password, index } of sourceLine.matchAll(PASSWORD)) {
    const passed = column - 1 - index;
    if (passed > 0) shift += passed < password.length ? -passed : MASK.length - password.length;
  }
  return { ...place, sourceLine: hidePasswords(sourceLine), column: column + shift };
}
