const SPACES = /[ \t\r\n]+/;

export function isWhitespace(text: string): boolean {
  for (let index = 0; index < text.length; index++) {
    if (text.charCodeAt(index) > 0x20) return false;
  }
  return true;
}

/** The items of a list separated by whitespace. */
export function tokensOf(list: string | undefined): string[] {
  return list ? list.split(SPACES).filter((token) => token !== '') : [];
}

/** The start of a text, on one line and in quotes, for a message. */
export function quote(text: string): string {
  const line = tokensOf(text.slice(0, 200)).join(' ');
  return `"${line.length > 60 ? `${line.slice(0, 60)}…` : line}"`;
}
