import { ActiveTagsError, InputStream, type TreeDocument } from '@active-tags/core';
import { parseAsync } from '@active-tags/xml';
import { BAD_USAGE, type Command } from '../command.ts';
import { counted, listFiles } from '../files.ts';
import type { Shell } from '../shell.ts';
import { showUri } from '../terminal.ts';

const XSLT = 'http://www.w3.org/1999/XSL/Transform';

interface Problem {
  readonly error: ActiveTagsError;
  readonly isWarning: boolean;
}

async function compile(operand: string, shell: Shell, onWarning: (warning: ActiveTagsError) => void): Promise<void> {
  const { resolver } = shell.engine;
  const input = await shell.input(operand);
  const bytes = await (input instanceof InputStream ? input.open() : resolver.open(input));
  const document = await parseAsync(bytes, { resolver, keepSource: true });
  if (isStylesheet(document))
    (await import('@active-tags/xslt')).compileStylesheet(document, { resolver, check: true });
  else await shell.engine.compile(document, { strict: true, onWarning });
}

function isStylesheet({ documentElement: root }: TreeDocument): boolean {
  return root?.name.uri === XSLT || root?.attribute('version', XSLT) !== undefined;
}

async function findProblems(operand: string, shell: Shell): Promise<Problem[]> {
  const warnings: Problem[] = [];
  try {
    await compile(operand, shell, (error) => warnings.push({ error, isWarning: true }));
    return warnings;
  } catch (thrown) {
    if (!(thrown instanceof ActiveTagsError)) throw thrown;
    const errors = thrown.errors.length > 0 ? thrown.errors : [thrown];
    return [...errors.map((error) => ({ error, isWarning: false })), ...warnings];
  }
}

function toRecord({ error: { code, message, input, place }, isWarning }: Problem, operand: string): object {
  const { uri, line = null, column = null } = input ?? place ?? {};
  return { file: uri ? showUri(uri) : operand, line, column, severity: isWarning ? 'warning' : 'error', code, message };
}

const check: Command = {
  usage: 'PATH... [--json]',
  operands: [1, Number.POSITIVE_INFINITY],
  options: { json: { summary: 'Print the errors and warnings as a JSON array, on standard output.' } },
  async run(invocation, shell) {
    const { terminal } = shell;
    const files = listFiles(invocation.operands, /\.(xcl|web|exp|asl|xslt?)$/, 'sheet, module or stylesheet');
    const records = new Map<string, object>();
    let errors = 0;
    for (const file of files) {
      for (const problem of await findProblems(file, await shell.forSheet(file))) {
        const record = toRecord(problem, file);
        // The fault of a module is met by each sheet that uses it.
        const key = JSON.stringify(record);
        if (records.has(key)) continue;
        records.set(key, record);
        if (!problem.isWarning) errors++;
        if (!invocation.has('json')) terminal.report(problem.error, problem.isWarning);
      }
    }
    const totals = `${counted(errors, 'error')} and ${counted(records.size - errors, 'warning')}`;
    if (invocation.has('json')) terminal.print(JSON.stringify([...records.values()], undefined, 2));
    else terminal.printError(`${totals} in ${counted(files.length, 'file')}.`);
    return errors > 0 ? BAD_USAGE : 0;
  },
};

export default check;
