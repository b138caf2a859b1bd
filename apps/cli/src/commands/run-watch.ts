import { ActiveTagsError, type Resolver, type Scheme } from '@active-tags/xml';
import { FileWatcher, pathOf } from '../file-watcher.ts';
import type { Shell } from '../shell.ts';
import { fs, url } from '../system.ts';
import { showUri } from '../terminal.ts';

/** Calls `run` again whenever something that it read through its resolver changes. Only a signal ends it. */
export async function watchRuns(run: (resolver: Resolver) => Promise<number>, shell: Shell): Promise<never> {
  const { terminal, engine } = shell;
  terminal.progress?.end();
  let suspects = new Set<string>();
  for (;;) {
    const watcher = new FileWatcher();
    const written = new Set<string | undefined>();
    const file = observing(engine.resolver.scheme('file') as Scheme, watcher, written);
    const status = await run(engine.resolver.with({ schemes: { file }, onRead: (uri) => watcher.add(uri) })).catch(
      (error) => {
        if (!(error instanceof ActiveTagsError)) throw error;
        terminal.report(error);
      },
    );
    // The run's own changes must not start the next one. A file that changes in two runs in a row counts as its own.
    const changed = watcher.changed();
    watcher.accept(changed.filter((path) => written.has(path) || suspects.has(path) || !isFile(path)));
    suspects = new Set(changed);
    terminal.printError(`${status === 0 ? 'Done' : 'Failed'}. Waiting for changes; Ctrl-C stops.`);
    const [first = ''] = await watcher.nextChange(terminal.signal);
    terminal.printError(`${showUri(url.pathToFileURL(first).href)} changed.`);
  }
}

function observing(scheme: Scheme, watcher: FileWatcher, written: Set<string | undefined>): Scheme {
  const { exists, write } = scheme as Required<Scheme>;
  return {
    ...scheme,
    exists(uri, access) {
      watcher.add(uri);
      return exists(uri, access);
    },
    write(uri, options, access) {
      written.add(pathOf(uri));
      return write(uri, options, access);
    },
  };
}

function isFile(path: string): boolean {
  return fs.existsSync(path) && fs.statSync(path).isFile();
}
