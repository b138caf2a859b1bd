import { bracket, Exit, Output, type Sheet } from '@active-tags/core';
import { type Node, type Resolver, sendDocument } from '@active-tags/xml';
import { usageError } from '../arguments.ts';
import { type Command, type Invocation, OUTPUT_OPTION } from '../command.ts';
import { compileSheet } from '../sheets.ts';
import type { Shell } from '../shell.ts';

/** Runs a sheet once, and writes the result of an active document. */
export async function runSheet(sheet: Sheet, invocation: Invocation, shell: Shell): Promise<number> {
  const output = shell.output(invocation.get('output'));
  if (sheet.isDocument) {
    const { status, value } = await sheet.run(shell.runOptions);
    const options = invocation.has('no-indent') ? {} : { indent: true };
    if (value) await output.serialize(options, (handler) => sendDocument(value as Node, handler));
    return status;
  }
  // Any other sheet's result is what it writes to standard output, so -o takes the place of that.
  const written = async (): Promise<unknown> =>
    output.write(async (sink) => {
      const shared = { write: sink.write.bind(sink), drain: sink.drain.bind(sink), close: () => undefined, abort() {} };
      const stdout = new Output({ label: String(output), open: () => shared });
      const { status } = await sheet.run({ ...shell.runOptions, stdout });
      if (status !== 0) throw new Exit(status);
    });
  return written().then(
    () => 0,
    (thrown) => (thrown instanceof Exit ? thrown.status : Promise.reject(thrown)),
  );
}

const run: Command = {
  usage: 'SHEET [-Dname=value]... [-o FILE] [--no-indent] [--watch] [-- ARGUMENT...]',
  operands: [1, 1],
  takesRest: true,
  options: {
    define: { short: 'D', value: 'name=value', summary: 'Add to $sys:env; may be repeated.' },
    output: OUTPUT_OPTION,
    'no-indent': { summary: 'Do not indent the result of an active document.' },
    watch: { summary: 'Run again whenever a file that the run read changes.' },
  },
  async run(invocation, shell) {
    const operand = invocation.operands[0] as string;
    const runOnce = async (resolver?: Resolver): Promise<number> => {
      const sheet = await compileSheet(operand, shell, { resolver });
      return bracket(
        () => runSheet(sheet, invocation, shell),
        () => sheet.close(),
      );
    };
    if (!invocation.has('watch')) return runOnce();
    if (operand === '-') throw usageError('--watch needs a sheet in a file, not on standard input.');
    return (await import('./run-watch.ts')).watchRuns(runOnce, shell);
  },
};

export default run;
