import { InputStream } from '@active-tags/core';
import { ActiveTagsError, DISCARD, type Input, parseEventsAsync } from '@active-tags/xml';
import { type Command, FAILED } from '../command.ts';
import type { Shell } from '../shell.ts';

/** Checks one input, and reports each error that it can go on from. */
type Check = (input: Input, report: (error: ActiveTagsError) => void) => Promise<void>;

function againstDtd({ engine: { resolver }, terminal: { signal } }: Shell): Check {
  return (input, onInvalid) => parseEventsAsync(input, DISCARD, { resolver, signal, validate: true, onInvalid });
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
  usage: 'INPUT...',
  operands: [1, Number.POSITIVE_INFINITY],
  async run(invocation, shell) {
    const check = againstDtd(shell);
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
