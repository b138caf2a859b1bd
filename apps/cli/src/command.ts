import type { Shell } from './shell.ts';

export interface Option {
  readonly summary: string;
  /** The placeholder of its value, such as `FILE`; without one it is a flag. */
  readonly value?: string;
  readonly short?: string;
}

/** A command line, parsed. */
export interface Invocation {
  readonly operands: readonly string[];
  /** What follows `--`, for a command that takes it. */
  readonly rest: readonly string[];
  has(option: string): boolean;
  /** The last value given. */
  get(option: string): string | undefined;
  all(option: string): readonly string[];
  /** The values of an option that is written `name=value`. */
  pairs(option: string): Record<string, string>;
}

export interface Command {
  /** What follows the command's name in its usage line. */
  readonly usage: string;
  /** The fewest and the most operands. */
  readonly operands: readonly [number, number];
  readonly takesRest?: boolean;
  readonly options?: Readonly<Record<string, Option>>;
  /** Gives the exit status. An error that it throws is printed. */
  run(invocation: Invocation, shell: Shell): Promise<number>;
}

export const FAILED = 1;
export const BAD_USAGE = 2;

export const COMMON_OPTIONS: Readonly<Record<string, Option>> = {
  module: { value: 'PATH_OR_PACKAGE', summary: 'Load a module; may be repeated.' },
  catalog: { value: 'FILE', summary: 'Use an XML catalog, before those of XML_CATALOG_FILES; may be repeated.' },
  limit: { value: 'name=number', summary: 'Set a limit that an error has named; may be repeated.' },
  debug: { summary: 'Show JavaScript stacks with errors.' },
  help: { short: 'h', summary: 'Show this help.' },
};

export const OUTPUT_OPTION: Option = {
  short: 'o',
  value: 'FILE',
  summary: 'Write the result to a file, whole or not at all.',
};
