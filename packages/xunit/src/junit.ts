import { type FormatOptions, formatError } from '@active-tags/core';
import { createDocument, createElement, createName, serialize, type TreeNode } from '@active-tags/xml';
import type { TestResult } from './test-case.ts';

/** The results of one file. */
export interface TestSuite {
  readonly name: string;
  readonly results: readonly TestResult[];
}

/** The results as JUnit XML, which CI services show. */
export function junitReport(suites: readonly TestSuite[], options: Pick<FormatOptions, 'showUri'> = {}): string {
  const suiteOf = ({ name, results }: TestSuite): TreeNode =>
    element(
      'testsuite',
      { name, ...totals(results) },
      results.map((result) => caseOf(result, name, options)),
    );
  const document = createDocument();
  document.append(element('testsuites', totals(suites.flatMap(({ results }) => results)), suites.map(suiteOf)));
  return serialize(document, { indent: true });
}

function totals(results: readonly TestResult[]): Record<string, string | number> {
  const count = (status: TestResult['status']): number => results.filter((result) => result.status === status).length;
  return {
    tests: results.length,
    failures: count('failed'),
    errors: count('error'),
    skipped: count('skipped'),
    time: seconds(results.reduce((sum, { milliseconds }) => sum + milliseconds, 0)),
  };
}

function caseOf(result: TestResult, classname: string, { showUri }: FormatOptions): TreeNode {
  const { name, status, errors, reason } = result;
  const children = status === 'skipped' ? [element('skipped', reason ? { message: reason } : {})] : [];
  const decisive = status === 'error' ? errors.at(-1) : errors[0];
  if (decisive) {
    const details = errors.map((error) => formatError(error, { showUri })).join('\n');
    const attributes = { type: decisive.code, message: decisive.message };
    children.push(element(status === 'error' ? 'error' : 'failure', attributes, [writable(details)]));
  }
  return element('testcase', { name, classname, time: seconds(result.milliseconds) }, children);
}

function seconds(milliseconds: number): string {
  return (milliseconds / 1000).toFixed(3);
}

function element(
  name: string,
  attributes: Record<string, string | number>,
  children: readonly (TreeNode | string)[] = [],
): TreeNode {
  const made = createElement(createName(name));
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, writable(String(value)));
  for (const child of children) made.append(child);
  return made;
}

/** Names and messages may quote characters that XML forbids. */
function writable(text: string): string {
  return text.replace(/[^\t\n\r -\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu, '\uFFFD');
}
