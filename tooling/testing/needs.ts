import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { repositoryRoot } from './files.ts';

/** The outside suites and acceptance cases, which are kept beside the repository. */
export const sharedFolder = join(repositoryRoot, '../shared');

export function findProgram(name: string): string | undefined {
  const folders = process.env.PATH?.split(delimiter) ?? [];
  return folders.map((folder) => join(folder, name)).find((path) => existsSync(path));
}

/** For `describe.skipIf`: where `what` is absent, tests skip with a notice, and under CI they fail. */
export function lacks(what: string, isPresent: boolean): boolean {
  if (isPresent) return false;
  if (process.env.CI) throw new Error(`${what} is required under CI`);
  process.stderr.write(`Skipping the tests that need ${what}.\n`);
  return true;
}

export const lacksProgram = (name: string) => lacks(name, findProgram(name) !== undefined);
export const lacksSharedFolder = () => lacks('the outside suites in ../shared', existsSync(sharedFolder));
