// A draft is the temporary file that becomes an output once it is whole. None may outlive its process for long.
import { basename, dirname, join } from 'node:path';
import { fs } from './system.ts';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Signals come to the process, so this list is the process's too. */
const watched = new Set<string>();

function prefixOf(target: string): string {
  return `.${basename(target).slice(0, 60)}.`;
}

export function draftPath(target: string): string {
  return join(dirname(target), `${prefixOf(target)}${process.pid}.${Math.random().toString(36).slice(2, 10)}.draft`);
}

/** The drafts that each directory held at the first write to it. Listing it for each write would be quadratic. */
const found = new Map<string, readonly string[]>();
const MOST_DIRECTORIES = 10_000;

function draftsIn(directory: string): readonly string[] {
  let names = found.get(directory);
  if (names) return names;
  try {
    names = fs.readdirSync(directory).filter((name) => name.endsWith('.draft'));
  } catch {
    // A directory that cannot be listed can still be written to.
    names = [];
  }
  if (found.size === MOST_DIRECTORIES) found.clear();
  found.set(directory, names);
  return names;
}

/** Removes the drafts of a target that killed processes left. */
export function sweepDrafts(target: string): void {
  const prefix = prefixOf(target);
  for (const name of draftsIn(dirname(target))) {
    const owner = name.startsWith(prefix) && /^(\d+)\.\w+\.draft$/.exec(name.slice(prefix.length))?.[1];
    if (owner && !isRunning(Number(owner))) removeDraft(join(dirname(target), name));
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'ESRCH';
  }
}

/** Removes the draft if the process is interrupted. A listener delays Ctrl-C until the event loop turns. */
export function watchDraft(path: string): void {
  if (watched.size === 0) {
    for (const signal of SIGNALS) process.on(signal, interrupt);
    process.on('exit', removeWatched);
  }
  watched.add(path);
}

/** Ends the watch once the event loop has polled: a signal that is caught but not yet heard would be lost. */
export function releaseDraft(path: string): Promise<void> | undefined {
  if (!watched.has(path)) return undefined;
  return new Promise(setImmediate).then(() => new Promise(setImmediate)).then(() => forgetDraft(path));
}

function forgetDraft(path: string): void {
  if (!watched.delete(path) || watched.size > 0) return;
  for (const signal of SIGNALS) process.off(signal, interrupt);
  process.off('exit', removeWatched);
}

export function removeDraft(path: string): void {
  forgetDraft(path);
  try {
    fs.unlinkSync(path);
  } catch {
    // It is gone already, or the next sweep takes it.
  }
}

function removeWatched(): void {
  for (const path of watched) removeDraft(path);
}

function interrupt(signal: NodeJS.Signals): void {
  // With another listener, such as a server's, the process goes on.
  if (process.listenerCount(signal) > 1) return;
  removeWatched();
  process.kill(process.pid, signal);
}
