import { defineModule, type Module, STANDARD_NAMESPACES } from '@active-tags/core';
import { assertions } from './assertions.ts';
import { fail, skip, testCase } from './test-case.ts';

export { junitReport, type TestSuite } from './junit.ts';
export { runTests, type TestOptions } from './run-tests.ts';
export type { TestResult } from './test-case.ts';

const xunit: Module = defineModule({
  namespace: STANDARD_NAMESPACES.xunit as string,
  prefix: 'xunit',
  summary: 'Test cases and assertions, which `reflex test` runs.',
  tags: { 'test-case': testCase, ...assertions, fail, skip },
  errors: {
    failed: 'An assertion does not hold.',
    exited: 'A test ended the run before its own end.',
    'no-tests': 'A test file ran no test case.',
    'constant-test': 'A condition is plain text, so that it would always hold. It needs braces.',
  },
});

export default xunit;
