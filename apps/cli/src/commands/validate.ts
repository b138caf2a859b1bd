import { InputStream, type Schema } from '@active-tags/core';
import { ActiveTagsError, DISCARD, type Input, parseEventsAsync } from '@active-tags/xml';
import { asCompileFailure } from '../arguments.ts';
import { type Command, FAILED } from '../command.ts';
import { Excerpts } from '../excerpts.ts';
import type { Shell } from '../shell.ts';
import { fs, path } from '../system.ts';

/** Checks one input, and reports each error that it can go on from. */
type Check = (input: Input, report: (error: ActiveTagsError) => void) => Promise<void>;

function againstDtd({ engine: { resolver }, terminal: { signal }, limits }: Shell): Check {
  return (input, onInvalid) =>
    parseEventsAsync(input, DISCARD, { resolver, signal, limits, validate: true, onInvalid });
}

async function againstSchema(operand: string, shell: Shell): Promise<Check> {
  const { engine, runOptions } = shell;
  const location = await shell.input(operand);
  if (fs.existsSync(operand)) shell.modules.searchFrom(path.dirname(operand));
  const { compileSchema } = await import('@active-tags/asl-schema');
  // Schemas work within a run, and an empty sheet gives them one.
  const host = await engine.compile({ text: '<validate/>' });
  let schema: Schema;
  try {
    const compiled = await host.start((context) => compileSchema(context.source(location), context), runOptions);
    schema = compiled.value as Schema;
  } catch (error) {
    throw asCompileFailure(error);
  }
  return async (input, report) => {
    const stream = new InputStream('the input', () => input);
    const excerpts = new Excerpts();
    const options = { augment: false, report: (error: ActiveTagsError) => report(excerpts.addTo(error)) };
    const { status } = await host.start(
      (context) => schema.validate(context.source(stream), options, context),
      runOptions,
    );
    if (status !== 0) throw new ActiveTagsError('asl:invalid', `The schema ended the run with status ${status}.`);
  };
}

/** Prints the errors of an input, and gives their number. */
async function countErrors(operand: string, check: Check, shell: Shell): Promise<number> {
  let count = 0;
  const report = (error: ActiveTagsError): void => {
    count++;
    shell.terminal.report(error);
  };
  try {
    const source = await shell.input(operand);
    await check(await (source instanceof InputStream ? source.open() : shell.engine.resolver.open(source)), report);
  } catch (error) {
    // A file that is missing or malformed does not keep the others from being checked.
    if (!(error instanceof ActiveTagsError)) throw error;
    report(error);
  }
  return count;
}

const validate: Command = {
  usage: 'INPUT... [--schema FILE]',
  operands: [1, Number.POSITIVE_INFINITY],
  options: { schema: { value: 'FILE', summary: 'An Active Schema or a W3C XML Schema, in place of the DTD.' } },
  async run(invocation, shell) {
    const schema = invocation.get('schema');
    const check = schema === undefined ? againstDtd(shell) : await againstSchema(schema, shell);
    let status = 0;
    for (const operand of invocation.operands) {
      const count = await countErrors(operand, check, shell);
      const verdict = count === 0 ? 'valid' : `${count} ${count === 1 ? 'error' : 'errors'}`;
      shell.terminal.print(`${operand === '-' ? '(input)' : operand}: ${verdict}`);
      if (count > 0) status = FAILED;
    }
    return status;
  },
};

export default validate;
