import { type ActiveTagsError, type CompileOptions, InputStream, type Sheet } from '@active-tags/core';
import { parseAsync } from '@active-tags/xml';
import { asCompileFailure } from './arguments.ts';
import type { Shell } from './shell.ts';
import { fs, path } from './system.ts';

/** Compiles the sheet that an operand names, and prints its warnings. */
export async function compileSheet(operand: string, shell: Shell, options: CompileOptions = {}): Promise<Sheet> {
  const input = await shell.input(operand);
  if (fs.existsSync(operand)) shell.modules.searchFrom(path.dirname(operand));
  let sheet: Sheet;
  try {
    sheet =
      input instanceof InputStream
        ? await shell.engine.compile(await parseAsync(await input.open(), { keepSource: true }), options)
        : await shell.engine.compile(input, options);
  } catch (error) {
    throw asCompileFailure(error);
  }
  for (const warning of sheet.warnings) shell.terminal.report(withDefineHint(warning, shell), true);
  return sheet;
}

/** In `transform` and `query`, -Dname does set `$name`, so people expect it of a sheet. */
function withDefineHint(warning: ActiveTagsError, { defined }: Shell): ActiveTagsError {
  const name = Object.keys(defined).find((given) => warning.message.includes(`$${given},`));
  if (warning.code === 'core:unset-property' && name) warning.message += ` The value of -D${name} is $sys:env/${name}.`;
  return warning;
}
