import { fs, url } from './system.ts';

const SHORTEST_PAUSE = 100;
/** With very many files, it pauses this many times as long as a look at them all takes. */
const PAUSES_PER_LOOK = 10;

/**
 * Notices when files change. It polls, which works alike for editors that replace a file, for files that do not exist
 * yet, for links, and on network and container mounts.
 */
export class FileWatcher {
  readonly #stamps = new Map<string, string>();

  /** Remembers a file as it is now, unless it is known already. Other URIs are ignored. */
  add(uri: string): void {
    const file = pathOf(uri);
    if (file !== undefined && !this.#stamps.has(file)) this.#stamps.set(file, stampOf(file));
  }

  /** The files that have changed since they were added or accepted. */
  changed(): string[] {
    return [...this.#stamps].filter(([file, stamp]) => stampOf(file) !== stamp).map(([file]) => file);
  }

  accept(files: readonly string[]): void {
    for (const file of files) this.#stamps.set(file, stampOf(file));
  }

  /** Waits until files have changed and come to rest, since a save may take several steps. */
  async nextChange(signal: AbortSignal): Promise<string[]> {
    const { setTimeout: sleep } = process.getBuiltinModule('node:timers/promises');
    const all = new Set<string>();
    for (;;) {
      const start = performance.now();
      const changed = this.changed();
      if (changed.length === 0 && all.size > 0) return [...all];
      this.accept(changed);
      for (const file of changed) all.add(file);
      await sleep(Math.max(SHORTEST_PAUSE, (performance.now() - start) * PAUSES_PER_LOOK), undefined, { signal });
    }
  }
}

export function pathOf(uri: string): string | undefined {
  try {
    return url.fileURLToPath(uri);
  } catch {
    return undefined;
  }
}

function stampOf(file: string): string {
  try {
    const stats = fs.statSync(file);
    // By its names, so that an editor's passing swap file or a file replaced in it is no change.
    if (stats.isDirectory())
      return fs
        .readdirSync(file)
        .filter((name) => !/^\.|~$/.test(name))
        .join('/');
    return stats.isFile() ? `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` : '/device';
  } catch {
    return '/missing';
  }
}
