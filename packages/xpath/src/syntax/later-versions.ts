import { endsOperand, type Token } from './tokens.ts';

/** The message for a feature of XPath 2.0 or later. */
export function laterVersionMessage(feature: string, advice = ''): string {
  return `${feature} needs XPath 2.0 or later, and this processor runs XPath 1.0.${advice && ` ${advice}`}`;
}

const LATER_FUNCTIONS =
  'abs adjust-date-to-timezone adjust-dateTime-to-timezone analyze-string avg base-uri codepoint-equal ' +
  'codepoints-to-string collection compare contains-token current-date current-dateTime current-group ' +
  'current-grouping-key current-time data dateTime day-from-date day-from-dateTime deep-equal distinct-values doc ' +
  'doc-available document-uri empty encode-for-uri ends-with error escape-html-uri exactly-one exists filter ' +
  'fold-left fold-right for-each format-date format-dateTime format-integer format-time has-children head ' +
  'hours-from-dateTime idref in-scope-prefixes index-of innermost insert-before iri-to-uri json-doc json-to-xml ' +
  'local-name-from-QName lower-case matches max min minutes-from-dateTime month-from-date month-from-dateTime ' +
  'namespace-uri-for-prefix node-name normalize-unicode one-or-more outermost parse-json parse-xml path QName ' +
  'regex-group remove replace resolve-QName resolve-uri reverse root round-half-to-even serialize sort ' +
  'static-base-uri string-join string-to-codepoints subsequence tail tokenize trace type-available unordered ' +
  'unparsed-text unparsed-text-available unparsed-text-lines upper-case xml-to-json year-from-date ' +
  'year-from-dateTime zero-or-one';

const KIND_TESTS = 'attribute document-node element item namespace-node schema-attribute schema-element';

const FUNCTION_ADVICE: Readonly<Record<string, string>> = {
  'upper-case': 'Use translate() with the letters to change.',
  'lower-case': 'Use translate() with the letters to change.',
  'ends-with': 'Use substring(s, string-length(s) - string-length(end) + 1) = end.',
  exists: 'Use boolean().',
  empty: 'Use not().',
  avg: 'Use sum(x) div count(x).',
  root: 'Use ancestor-or-self::node()[last()].',
};

const isListed = (list: string, word: string): boolean => ` ${list} `.includes(` ${word} `);

/** Why a function is unknown, when a later version of XPath has it. */
export function explainLaterFunction(name: string): string | undefined {
  if (isListed(KIND_TESTS, name)) return laterVersionMessage(`The test ${name}()`);
  if (name.startsWith('xs:')) return laterVersionMessage(`The constructor ${name}()`);
  const local = name.replace(/^fn:/, '');
  if (isListed(LATER_FUNCTIONS, local)) return laterVersionMessage(`The function ${name}()`, FUNCTION_ADVICE[local]);
  return undefined;
}

const COMPARISONS = new Map(Object.entries({ eq: '=', ne: '!=', lt: '<', le: '<=', gt: '>', ge: '>=' }));

const OPERATOR_ADVICE = new Map(
  Object.entries({
    is: 'Use count(a | b) = 1.',
    to: '',
    idiv: 'Use floor(a div b).',
    union: 'Write "|".',
    intersect: 'Use a[count(. | b) = count(b)].',
    except: 'Use a[count(. | b) != count(b)].',
  }),
);

const TYPE_OPERATORS = ['instance of', 'cast as', 'castable as', 'treat as'];

type Feature = [name: string, offset: number, advice?: string];

function keywordFeature(tokens: readonly Token[], index: number): Feature | undefined {
  const { text, offset } = tokens[index] as Token;
  const previous = tokens[index - 1];
  if (!previous || !endsOperand(previous)) return undefined;
  if (text === '$' && isListed('for let some every', previous.text))
    return [`The "${previous.text}" expression`, previous.offset];
  if (text === 'then') {
    const start = tokens.findLast((token) => token.text === 'if' && token.offset < offset);
    return start && ['The "if … then … else" expression', start.offset];
  }
  if (COMPARISONS.has(text)) return [`The operator "${text}"`, offset, `Write "${COMPARISONS.get(text)}".`];
  if (OPERATOR_ADVICE.has(text)) return [`The operator "${text}"`, offset, OPERATOR_ADVICE.get(text)];
  const words = `${text} ${tokens[index + 1]?.text}`;
  return TYPE_OPERATORS.includes(words) ? [`The operator "${words}"`, offset] : undefined;
}

function symbolFeature(
  source: string,
  token: Token,
  previous: Token | undefined,
  bracket: string | undefined,
): Feature | undefined {
  const { terminal, text, offset } = token;
  const start = previous?.offset ?? offset;
  const joined = previous && start + previous.text.length === offset ? source.slice(start, offset + 40) : '';
  if (source.startsWith('(:', offset)) return ['A comment in an expression', offset];
  if (joined.startsWith('(:')) return ['A comment in an expression', start];
  if (joined.startsWith('||'))
    return ['The operator "||"', start, 'Use concat() to join strings, or "or" for a condition.'];
  if (/^(<<|>>)/.test(joined)) return [`The operator "${joined.slice(0, 2)}"`, start];
  if (/^=>\s*[\w:-]+\(/.test(joined)) return ['The operator "=>"', start];
  if (joined.startsWith('*:')) return ['The name test "*:name"', start, "Use *[local-name() = 'name']."];
  if (joined.startsWith('Q{')) return ['A name of the form "Q{uri}name"', start, 'Declare a prefix for the namespace.'];
  if (/^(map|array)$/.test(previous?.text ?? '') && text === '{') return [`The "${previous?.text}" constructor`, start];
  if (previous?.terminal === 'number' && /^[\d.]+e[+-]?\d/i.test(joined))
    return ['A number with an exponent', start, 'Write all its digits.'];
  if (previous?.terminal === 'string' && joined && text[0] === previous.text[0]) {
    return ['A doubled quote in a string', offset - 1, 'Put the string in the other kind of quotes, or use concat().'];
  }
  if (terminal === ')' && previous?.terminal === '(')
    return ['The empty sequence "()"', start, 'Use "/.." for no nodes.'];
  if (terminal === ',' && endsOperand(previous) && bracket !== 'call')
    return ['A sequence such as "(a, b)"', offset, 'Use "|" to join node-sets.'];
  if (text === '!' && endsOperand(previous) && !/^!\s*=/.test(source.slice(offset)))
    return ['The operator "!"', offset];
  if (terminal === 'function' && isListed(KIND_TESTS, text)) return [`The test ${text}()`, offset];
  if (previous?.terminal !== '/' && previous?.terminal !== '//') return undefined;
  if (terminal === 'function') {
    return [`A call of ${text}() as a step`, offset, 'Give the path to the function as an argument.'];
  }
  if (terminal === '(') return ['An expression in parentheses as a step', offset, 'Write a/(b | c) as a/b | a/c.'];
  return terminal === '$'
    ? ['A variable as a step', offset, 'To choose elements by name, use *[name() = $name].']
    : undefined;
}

/** Recognises the syntax of a later XPath at the token where parsing failed. `bracket` is the innermost one open. */
export function findLaterSyntax(
  source: string,
  tokens: readonly Token[],
  index: number,
  bracket: string | undefined,
): { message: string; offset: number } | undefined {
  const feature =
    keywordFeature(tokens, index) ?? symbolFeature(source, tokens[index] as Token, tokens[index - 1], bracket);
  return feature && { message: laterVersionMessage(feature[0], feature[2]), offset: feature[1] };
}
