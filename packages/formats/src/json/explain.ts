// Why a text is not JSON, in the terms of the mistakes that people make.

const HINTS: readonly (readonly [start: RegExp, hint: string])[] = [
  [/^(\/[/*]|#)/, 'JSON has no comments.'],
  [/^['‘’“”„]/, 'Strings and keys take straight double quotes.'],
  [/^(-?Infinity|NaN|undefined|None|True|False|TRUE|FALSE|NULL)\b/, 'The words of JSON are true, false and null.'],
  [/^-?0\d/, 'A number has no leading zero; to keep one, make it a string.'],
  [/^</, 'This looks like XML or HTML.'],
];

/** Completes "Expected …, but". */
export function explainToken(text: string, index: number): string {
  const rest = text.slice(index, index + 20);
  if (rest === '') return /\S/.test(text) ? 'the input ends here. Was it cut short?' : 'the input is empty.';
  const token = /^(?:[\p{L}\p{N}_.+-]+|.)/su.exec(rest)?.[0] as string;
  const shown = /^[\p{C}\p{Z}]/u.test(token)
    ? `the character ${codeOf(token)}`
    : token === '"'
      ? 'a string'
      : `"${token}"`;
  const hint = HINTS.find(([start]) => start.test(rest))?.[1];
  return hint ? `found ${shown}. ${hint}` : `found ${shown}.`;
}

/** The first fault of the string that starts at `start`. */
export function explainString(text: string, start: number): { index: number; message: string } {
  for (let index = start + 1; index < text.length; index++) {
    const character = text.charAt(index);
    if (character === '\n' || character === '\r') {
      return { index, message: 'The line ends inside a string. Close the string, or write the line break as \\n.' };
    }
    if (character < ' ') {
      const escaped = JSON.stringify(character).slice(1, -1);
      return { index, message: `A string cannot hold the character ${codeOf(character)}. Write it as ${escaped}.` };
    }
    if (character !== '\\') continue;
    if (!/^(["\\/bfnrt]|u[\da-fA-F]{4}|$)/.test(text.slice(index + 1, index + 6))) {
      return { index, message: 'This backslash starts no escape that JSON has. Write a backslash itself as \\\\.' };
    }
    index++;
  }
  return { index: start, message: 'The input ends inside this string. Was it cut short?' };
}

function codeOf(character: string): string {
  return `U+${character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0')}`;
}
