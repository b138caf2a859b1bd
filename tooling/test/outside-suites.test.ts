// The acceptance cases and the public conformance suites, which are kept beside the repository.
import { execFile } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join, parse } from 'node:path';
import { lacksProgram, lacksSharedFolder, repositoryRoot, sharedFolder } from '@active-tags/testing';
import { describe, expect, test } from 'vitest';

const TIME_LIMIT = 600_000;
const isAbsent = lacksSharedFolder();

const printedBy = (program, ...args) =>
  new Promise((resolve) =>
    execFile(program, args, { cwd: repositoryRoot }, (_, out, err) => resolve((out + err).trim())),
  );

describe.skipIf(isAbsent)('acceptance', () => {
  const areas = isAbsent
    ? ['all']
    : readdirSync(join(sharedFolder, 'acceptance/cases')).map((file) => parse(file).name);
  test.each(areas)('%s', { timeout: TIME_LIMIT }, async (area) => {
    expect(await printedBy(process.execPath, join(sharedFolder, 'acceptance/run.mjs'), area)).toMatch(
      /^[1-9]\d* passed, 0 failed$/,
    );
  });
});

describe.skipIf(isAbsent || lacksProgram('python3'))('conformance', () => {
  test.each(['xml', 'xpath', 'xslt', 'xinclude'])(
    '%s fails only the listed cases',
    { timeout: TIME_LIMIT },
    async (suite) => {
      const known = JSON.parse(readFileSync(join(repositoryRoot, `tooling/conformance/${suite}.json`), 'utf8'));
      const report = await printedBy('python3', join(sharedFolder, 'suites/score.py'), suite, '--failures');
      const [summary, passed, total] = /(\d+) of (\d+) pass.*$/.exec(report) ?? [];
      expect(summary, report).toBeDefined();
      const failed = [...report.matchAll(/^([^\s:]+)(?: \(.*?\))?: (?!\d+ of \d+ pass)/gm)].map((match) => match[1]);
      expect(failed.toSorted(), report).toEqual(Object.keys(known).toSorted());
      expect(total - passed).toBe(failed.length);
    },
  );
});
