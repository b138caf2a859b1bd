import { ActiveTagsError, formatError, type Sheet } from '@active-tags/core';
import { junitReport, runTests, type TestResult, type TestSuite } from '@active-tags/xunit';
import { BAD_USAGE, type Command, FAILED } from '../command.ts';
import { counted, listFiles } from '../files.ts';
import { compileSheet } from '../sheets.ts';
import type { Shell } from '../shell.ts';
import { showUri, type Terminal } from '../terminal.ts';

const MARKS = { passed: 'ok   ', failed: 'FAIL ', error: 'ERROR', skipped: 'skip ' };

function printResult({ name, label, status, errors, reason }: TestResult, terminal: Terminal): void {
  terminal.print(`  ${MARKS[status]} ${name}${label ? `: ${label}` : ''}${reason ? ` (${reason})` : ''}`);
  for (const error of errors) {
    const stack = terminal.showsStacks && error.cause instanceof Error ? `\n${error.cause.stack}` : '';
    terminal.print((formatError(error, { showUri }) + stack).replace(/^/gm, '        '));
  }
}

async function testFile(file: string, shell: Shell): Promise<{ results: TestResult[]; compiles: boolean }> {
  const onResult = (result: TestResult): void => printResult(result, shell.terminal);
  let sheet: Sheet;
  try {
    sheet = await compileSheet(file, shell);
  } catch (error) {
    if (!(error instanceof ActiveTagsError)) throw error;
    const result: TestResult = { name: '(file)', status: 'error', errors: [error], milliseconds: 0 };
    onResult(result);
    return { results: [result], compiles: false };
  }
  try {
    return { results: await runTests(sheet, { ...shell.runOptions, onResult }), compiles: true };
  } finally {
    await sheet.close();
  }
}

const test: Command = {
  usage: '[PATH]... [--junit FILE] [-Dname=value]...',
  operands: [0, Number.POSITIVE_INFINITY],
  options: {
    junit: { value: 'FILE', summary: 'Also write the results as JUnit XML.' },
    define: { short: 'D', value: 'name=value', summary: 'Add to $sys:env; may be repeated.' },
  },
  async run(invocation, shell) {
    const { operands } = invocation;
    const suites: TestSuite[] = [];
    let allCompile = true;
    for (const file of listFiles(operands.length > 0 ? operands : ['.'], /\.test\.xcl$/, '*.test.xcl file')) {
      shell.terminal.print(file);
      const { results, compiles } = await testFile(file, await shell.forSheet(file));
      suites.push({ name: file, results });
      allCompile &&= compiles;
    }
    const statuses = suites.flatMap(({ results }) => results.map(({ status }) => status));
    const count = (...wanted: string[]): number => statuses.filter((status) => wanted.includes(status)).length;
    const [failed, skipped] = [count('failed', 'error'), count('skipped')];
    const totals = `${count('passed')} passed, ${failed} failed${skipped > 0 ? `, ${skipped} skipped` : ''}`;
    shell.terminal.print(`\n${totals}, in ${counted(suites.length, 'file')}.`);
    if (invocation.has('junit')) {
      await shell.output(invocation.get('junit')).write((sink) => sink.write(junitReport(suites, { showUri })));
    }
    return allCompile ? (failed > 0 ? FAILED : 0) : BAD_USAGE;
  },
};

export default test;
