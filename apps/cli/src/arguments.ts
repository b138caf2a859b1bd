import { ActiveTagsError, didYouMean } from '@active-tags/xml';
import { COMMON_OPTIONS, type Command, type Invocation } from './command.ts';

export function usageError(message: string): ActiveTagsError {
  return new ActiveTagsError('cli:usage', message);
}

/** A sheet or a module that cannot even be read does not compile either, and gives the same exit status. */
export function asCompileFailure(error: unknown): unknown {
  if (!(error instanceof ActiveTagsError) || error.code === 'core:does-not-compile') return error;
  return new ActiveTagsError('core:does-not-compile', error.message, { errors: [error], cause: error.cause });
}

export function parseArguments(args: string[], command: Command): Invocation {
  const declared = { ...command.options, ...COMMON_OPTIONS };
  const options = Object.fromEntries(
    Object.entries(declared).map(([name, { value, short }]) => [
      name,
      { type: value ? 'string' : 'boolean', ...(short && { short }) } as const,
    ]),
  );
  const { tokens } = process.getBuiltinModule('node:util').parseArgs({ args, options, strict: false, tokens: true });
  const values = new Map<string, string[]>();
  const operands: string[] = [];
  const rest: string[] = [];
  let positionals = operands;
  for (const token of tokens) {
    if (token.kind === 'positional') positionals.push(token.value);
    else if (token.kind === 'option-terminator') positionals = command.takesRest ? rest : operands;
    else if (!Object.hasOwn(declared, token.name)) {
      const known = Object.keys(declared).map((name) => `--${name}`);
      throw usageError(`There is no option ${token.rawName}.${didYouMean(token.rawName, known)}`);
    } else if ((token.value === undefined) !== (declared[token.name]?.value === undefined)) {
      throw usageError(`The option ${token.rawName} ${token.value === undefined ? 'needs a' : 'takes no'} value.`);
    } else values.set(token.name, [...(values.get(token.name) ?? []), token.value ?? '']);
  }
  const all = (option: string): string[] => values.get(option) ?? [];
  return {
    operands,
    rest,
    all,
    has: (option) => values.has(option),
    get: (option) => all(option).at(-1),
    pairs: (option) => Object.fromEntries(all(option).map((pair) => splitPair(pair, declared[option]?.value))),
  };
}

function splitPair(pair: string, form: string | undefined): [string, string] {
  const equals = pair.indexOf('=');
  if (equals < 1) throw usageError(`"${pair}" does not have the form ${form}.`);
  return [pair.slice(0, equals), pair.slice(equals + 1)];
}
