export interface NumberStyle {
  readonly letterValue: 'alphabetic' | 'traditional' | undefined;
  readonly groupingSeparator: string;
  readonly groupingSize: number;
}

/** Empty or `undefined` when the sequence has no numeral for the number. */
type Numeral = (number: number) => string | undefined;

/** Each is chosen by its first letter, in either case. */
const ALPHABETS = [
  'abcdefghijklmnopqrstuvwxyz',
  'αβγδεζηθικλμνξοπρστυφχψω',
  'абвгдежзиклмнопрстуфхцчшщыэюя',
  'אבגדהוזחטיכלמנסעפצקרשת',
  'アイウエオカキクケコサシスセソタチツテトナニヌネノハヒフヘホマミムメモヤユヨラリルレロワヰヱヲン',
  'イロハニホヘトチリヌルヲワカヨタレソツネナラムウヰノオクヤマケフコエテアサキユメミシヱヒモセス',
  'あいうえおかきくけこさしすせそたちつてとなにぬねのはひふへほまみむめもやゆよらりるれろわゐゑをん',
  'いろはにほへとちりぬるをわかよたれそつねならむうゐのおくやまけふこえてあさきゆめみしゑひもせす',
];

/** For systems that add letters up: the letters for 1 to 9, then for 10 to 90, and so on. */
const ADDITIVE = [
  'αβγδεϛζηθικλμνξοπϟρστυφχψωϡ',
  'אבגדהוזחטיכלמנסעפצקרשת',
  'აბგდევზჱთიკლმნჲოპჟრსტჳფქღყშჩცძწჭხჴჯჰ',
  'авгдеѕзиѳіклмнѯопчрстуфхѱѡц',
];

const ROMAN = { m: 1000, cm: 900, d: 500, cd: 400, c: 100, xc: 90, l: 50, xl: 40, x: 10, ix: 9, v: 5, iv: 4, i: 1 };

/** §7.7.1: turns a list of natural numbers into text. */
export function createNumberFormat(format: string, style: NumberStyle): (numbers: readonly number[]) => string {
  // Punctuation stands at the even indexes, and the tokens between.
  const parts = format.split(/([\p{L}\p{N}]+)/u);
  const prefix = parts[0] as string;
  const suffix = parts.length > 1 ? (parts.at(-1) as string) : '';
  const tokens = parts.filter((_, index) => index % 2 === 1);
  const plain = decimal('1', style);
  const numerals = tokens.map((token) => numeralOf(token, style));
  return (numbers) => {
    if (numbers.length === 0) return '';
    let text = prefix;
    for (const [index, number] of numbers.entries()) {
      const token = Math.min(index, tokens.length - 1);
      if (index > 0) text += token > 0 ? parts[2 * token] : '.';
      text += numerals[token]?.(number) || plain(number);
    }
    return text + suffix;
  };
}

function numeralOf(token: string, style: NumberStyle): Numeral | undefined {
  if (/^\p{Nd}+$/u.test(token)) return decimal(token, style);
  const lower = token.toLowerCase();
  const numeral = lettersOf(lower, style);
  return numeral && lower !== token ? (number) => numeral(number)?.toUpperCase() : numeral;
}

function lettersOf(token: string, { letterValue }: NumberStyle): Numeral | undefined {
  if (token === 'i' && letterValue !== 'alphabetic') return roman;
  const alphabet = ALPHABETS.find((letters) => letters[0] === token);
  const additive = ADDITIVE.find((letters) => letters[0] === token);
  if (additive && (letterValue === 'traditional' || !alphabet)) return (number) => addUp(number, additive);
  return alphabet === undefined ? undefined : (number) => spell(number, alphabet);
}

/** The token's last digit is the one of its family, and its length is the least width. */
function decimal(token: string, { groupingSeparator, groupingSize }: NumberStyle): (number: number) => string {
  const characters = [...token];
  const last = characters.at(-1)?.codePointAt(0) as number;
  const zero = last <= 0x39 ? 0x30 : last - 1;
  const isGrouped = groupingSeparator !== '' && Number.isInteger(groupingSize) && groupingSize > 0;
  return (number) => {
    const digits = (number < 1e21 ? String(number) : BigInt(number).toString()).padStart(characters.length, '0');
    if (zero === 0x30 && !isGrouped) return digits;
    let text = '';
    for (let index = 0; index < digits.length; index++) {
      if (isGrouped && index > 0 && (digits.length - index) % groupingSize === 0) text += groupingSeparator;
      text += String.fromCodePoint(zero + Number(digits[index]));
    }
    return text;
  };
}

function spell(number: number, alphabet: string): string {
  let text = '';
  for (let rest = number; rest > 0; rest = Math.floor((rest - 1) / alphabet.length)) {
    text = alphabet[(rest - 1) % alphabet.length] + text;
  }
  return text;
}

function roman(number: number): string | undefined {
  if (number > 4999) return undefined;
  let text = '';
  let rest = number;
  for (const [letters, value] of Object.entries(ROMAN)) {
    text += letters.repeat(Math.floor(rest / value));
    rest %= value;
  }
  return text;
}

function addUp(number: number, letters: string): string | undefined {
  if (number >= 10 ** Math.ceil(letters.length / 9)) return undefined;
  let text = '';
  let rest = number;
  for (let index = letters.length - 1; index >= 0; index--) {
    const value = ((index % 9) + 1) * 10 ** Math.floor(index / 9);
    text += letters.charAt(index).repeat(Math.floor(rest / value));
    rest %= value;
  }
  // Hebrew writes 15 and 16 as 9 + 6 and 9 + 7.
  return text.replace('יה', 'טו').replace('יו', 'טז');
}
