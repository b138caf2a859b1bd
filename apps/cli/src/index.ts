import { toError } from '@active-tags/core';
import { didYouMean } from '@active-tags/xml';
import manifest from '../package.json' with { type: 'json' };
import { parseArguments, usageError } from './arguments.ts';
import { BAD_USAGE, FAILED } from './command.ts';
import { COMMANDS } from './commands.ts';
import { commandHelp, generalHelp } from './help.ts';
import { Shell } from './shell.ts';
import { Terminal } from './terminal.ts';

/** Runs a command line, and gives its exit status. */
export async function main(args: string[]): Promise<number> {
  const terminal = new Terminal();
  try {
    return await dispatch(args, terminal);
  } catch (thrown) {
    if (terminal.signal.aborted) return 0;
    const error = toError(thrown);
    terminal.report(error);
    return error.code === 'cli:usage' || error.code === 'core:does-not-compile' ? BAD_USAGE : FAILED;
  } finally {
    terminal.progress?.end();
  }
}

async function dispatch([name, ...args]: string[], terminal: Terminal): Promise<number> {
  if (name === undefined) {
    terminal.printError(generalHelp());
    return BAD_USAGE;
  }
  if (name === 'help' && args[0]) return dispatch([args[0], '--help'], terminal);
  if (['help', '--help', '-h', '--version', '-V'].includes(name)) {
    terminal.print(/v/i.test(name) ? manifest.version : generalHelp());
    return 0;
  }
  const listed = Object.hasOwn(COMMANDS, name) ? COMMANDS[name] : undefined;
  if (!listed) {
    throw usageError(
      `There is no command "${name}".${didYouMean(name, Object.keys(COMMANDS)) || ' See "reflex --help".'}`,
    );
  }
  const { default: command } = await listed.load();
  const invocation = parseArguments(args, command);
  if (invocation.has('help')) {
    terminal.print(commandHelp(name, command));
    return 0;
  }
  const [fewest, most] = command.operands;
  const { length } = invocation.operands;
  if (length < fewest || length > most) {
    throw usageError(`Too ${length < fewest ? 'few' : 'many'} arguments. Usage: reflex ${name} ${command.usage}`);
  }
  terminal.showsStacks = invocation.has('debug');
  return command.run(invocation, await Shell.open(invocation, terminal));
}
