import type { Sink } from '@active-tags/xml';
import { Output } from '../values/output.ts';
import { type Writable, writableSink } from '../values/writable.ts';

/** Standard output or error: the one given, else the process's, else (in a browser) the console. */
export function standardOutput(name: 'stdout' | 'stderr', given: Output | Writable | undefined): Output {
  if (given instanceof Output) return given;
  return new Output({
    label: name === 'stdout' ? 'standard output' : 'standard error',
    open() {
      const stream = given ?? (globalThis as { process?: Record<typeof name, Writable> }).process?.[name];
      return stream ? writableSink(stream) : consoleSink(name === 'stdout' ? console.log : console.error);
    },
  });
}

function consoleSink(print: (line: string) => void): Sink {
  const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
  let text = '';
  return {
    write(chunk) {
      text += typeof chunk === 'string' ? chunk : decoder.decode(chunk, { stream: true });
    },
    drain: () => undefined,
    close: () => void print(text.replace(/\n$/, '')),
    abort() {},
  };
}
