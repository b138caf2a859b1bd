import { ActiveTagsError, formatError, Output } from '@active-tags/core';
import { Progress } from './progress.ts';
import { fs, path, url } from './system.ts';

const STDOUT = 1;
const STDERR = 2;

/** The standard streams. Writes block, which is all the backpressure that a single run needs. */
export class Terminal {
  readonly stdout: Output = this.#output(STDOUT, 'standard output');
  readonly stderr: Output = this.#output(STDERR, 'standard error');
  /** Only when standard error is a terminal. */
  readonly progress: Progress | undefined;
  showsStacks = false;
  readonly #closed = new AbortController();
  readonly #hasColor: boolean;

  constructor() {
    // Without `bigint`, the status of a pipe would linger where Node's module loader reads it, which then ignores links.
    const isDevice = fs.fstatSync(STDERR, { bigint: true }).isCharacterDevice();
    const isTerminal = isDevice && process.stderr.isTTY && process.env.TERM !== 'dumb';
    this.#hasColor = isTerminal && !process.env.NO_COLOR;
    this.progress = isTerminal ? new Progress((text) => writeAll(STDERR, text)) : undefined;
  }

  /** Aborted when the reader of standard output has gone. */
  get signal(): AbortSignal {
    return this.#closed.signal;
  }

  print(line: string): void {
    this.#write(STDOUT, `${line}\n`);
  }

  printError(line: string): void {
    this.#write(STDERR, `${line}\n`);
  }

  report(error: ActiveTagsError, isWarning = false): void {
    this.printError(formatError(error, { isWarning, showUri, color: this.#hasColor }));
    if (this.showsStacks && !isWarning)
      this.printError(((error.cause as Error | undefined)?.stack ?? error.stack) as string);
  }

  #output(descriptor: number, label: string): Output {
    const write = (chunk: string | Uint8Array): void => this.#write(descriptor, chunk);
    return new Output({ label, open: () => ({ write, drain: () => undefined, close: () => undefined, abort() {} }) });
  }

  #write(descriptor: number, chunk: string | Uint8Array): void {
    this.progress?.makeRoom(descriptor === STDERR || process.stdout.isTTY ? chunk : undefined);
    try {
      writeAll(descriptor, chunk);
    } catch (error) {
      // Nothing can be said of a standard error that fails.
      if (descriptor === STDERR) return;
      const { code, message } = error as NodeJS.ErrnoException;
      if (code === 'ENOSPC') throw new ActiveTagsError('io:full', 'Cannot write standard output: the disk is full.');
      if (code !== 'EPIPE' && code !== 'ECONNRESET')
        throw new ActiveTagsError('io:failed', `Cannot write standard output: ${message}.`);
      this.#closed.abort();
      throw this.signal.reason;
    }
  }
}

function writeAll(descriptor: number, chunk: string | Uint8Array): void {
  const bytes = typeof chunk === 'string' ? Buffer.from(chunk) : chunk;
  for (let written = 0; written < bytes.length; ) {
    try {
      written += fs.writeSync(descriptor, bytes, written);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
      // The pipe is full, and whoever shares it has made it non-blocking.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

/** A file as its path, from the working directory if it is below it. */
export function showUri(uri: string): string {
  try {
    const absolute = url.fileURLToPath(uri);
    const relative = path.relative(process.cwd(), absolute);
    return relative.startsWith('..') ? absolute : relative || '.';
  } catch {
    return uri;
  }
}
