import { ActiveTagsError, type RunOptions, type Sheet } from '@active-tags/core';
import { reporterSlot, type TestResult, Trial } from './test-case.ts';

/** For the run of a sheet of tests. */
export interface TestOptions extends RunOptions {
  /** Called as each test case ends. */
  readonly onResult?: (result: TestResult) => void;
}

/**
 * Runs a sheet, and gives a result for each test case in it. What fails or is skipped outside them is one more result,
 * named `(file)`. It rejects only when the run is cancelled.
 */
export async function runTests(sheet: Sheet, options: TestOptions = {}): Promise<TestResult[]> {
  const results: TestResult[] = [];
  const report = (result: TestResult): void => {
    results.push(result);
    options.onResult?.(result);
  };
  const outside = new Trial();
  const { step, place } = sheet.root;
  try {
    await sheet.start((started) => {
      const context = started.provide(reporterSlot, report);
      return outside.run(sheet.isDocument ? (inner) => inner.build(step) : step, context);
    }, options);
  } catch (error) {
    // Releasing what the run held, such as a connection, may fail too.
    if (!(error instanceof ActiveTagsError) || options.signal?.aborted) throw error;
    outside.fail(error);
  }
  if (results.length === 0 && outside.result('').status === 'passed') {
    outside.fail(new ActiveTagsError('xunit:no-tests', 'This file ran no xunit:test-case.', { place }));
  }
  const rest = outside.result('(file)');
  if (rest.status !== 'passed') report({ ...rest, milliseconds: 0 });
  return results;
}
