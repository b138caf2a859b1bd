import {
  ActiveTagsError,
  defineFunction,
  defineModule,
  InputStream,
  type Module,
  Output,
  Slot,
  sequence,
  toValue,
} from '@active-tags/core';

/** What `createSys` shows a sheet in place of what the process has. */
export interface SysOptions {
  /** Added to the environment, whose variables they hide. */
  readonly env?: Readonly<Record<string, string>>;
  /** By default there are none. */
  readonly args?: readonly string[];
  /** By default the process's. */
  readonly stdin?: AsyncIterable<Uint8Array>;
}

const nothing = new Output({
  label: 'nothing',
  open: () => ({ write() {}, drain: () => undefined, close: () => undefined, abort() {} }),
});

/** The module, with an environment, arguments or input of the caller's choice. */
export function createSys({ env, args = [], stdin }: SysOptions = {}): Module {
  const environment = new Slot<unknown>();
  const items = sequence(args);
  let isInputRead = false;
  const input = new InputStream('standard input', () => {
    if (isInputRead)
      throw new ActiveTagsError('core:stream', 'Standard input was already read. Keep what was read in a property.');
    isInputRead = true;
    return { chunks: stdin ?? process.stdin };
  });
  return defineModule({
    namespace: 'http://ns.inria.org/active-tags/sys',
    prefix: 'sys',
    summary: 'The environment, the arguments and the standard streams.',
    properties: {
      env: {
        summary: 'Has a child for each environment variable and each `-Dname=value`, which wins.',
        get: (context) => context.scope('global').keep(environment, () => toValue({ ...process.env, ...env })),
      },
      args: { summary: 'The arguments after `--`, as a sequence.', get: () => items },
      in: { summary: 'Standard input, as a `source`. It can be read once.', get: () => input },
      out: { summary: 'Standard output, as an `output`.', get: (context) => context.run.stdout },
      err: { summary: 'Standard error, as an `output`.', get: (context) => context.run.stderr },
      null: { summary: 'An `output` that discards all it is given.', get: () => nothing },
      encoding: { summary: 'The encoding of text on the standard streams, which is always UTF-8.', get: () => 'UTF-8' },
      cwd: {
        summary: 'The working directory, as a file object. It needs the `io` module.',
        get: ({ run: { resolver } }) => resolver.node(resolver.locate(`${process.cwd()}/`)),
      },
    },
    functions: {
      now: defineFunction({
        summary: 'The present, in ISO 8601 and UTC.',
        returns: 'string',
        run: () => new Date().toISOString(),
      }),
    },
  });
}

const sys: Module = createSys();

export default sys;
