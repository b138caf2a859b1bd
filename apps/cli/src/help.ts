import { COMMON_OPTIONS, type Command } from './command.ts';
import { COMMANDS } from './commands.ts';

function table(rows: readonly (readonly [string, string])[]): string {
  const width = Math.max(...rows.map(([left]) => left.length));
  return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}`).join('\n');
}

export function generalHelp(): string {
  return `Usage: reflex COMMAND [ARGUMENT]...

Runs Active Tags sheets, and transforms, queries and validates XML.

Commands:
${table(Object.entries(COMMANDS).map(([name, { summary }]) => [name, summary]))}

"reflex COMMAND --help" shows a command's options, and "reflex --version" the version.
Exit status: 0 done, 1 failed or invalid, 2 bad usage or a sheet that does not compile.`;
}

export function commandHelp(name: string, command: Command): string {
  const options = Object.entries({ ...command.options, ...COMMON_OPTIONS }).map(
    ([long, { short, value, summary }]) =>
      [`${short ? `-${short}, ` : '    '}--${long}${value ? ` ${value}` : ''}`, summary] as const,
  );
  return `Usage: reflex ${name} ${command.usage}\n\n${COMMANDS[name]?.summary}\n\nOptions:\n${table(options)}`;
}
