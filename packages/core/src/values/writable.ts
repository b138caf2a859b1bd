import { ActiveTagsError, type Sink } from '@active-tags/xml';

/** As much of a Node stream as writing needs. */
export interface Writable {
  readonly writableNeedDrain?: boolean;
  readonly destroyed?: boolean;
  write(chunk: string | Uint8Array): unknown;
  on(event: 'drain' | 'close', listener: () => void): unknown;
  off(event: 'drain' | 'close', listener: () => void): unknown;
}

export function isWritable(value: unknown): value is Writable {
  return typeof (value as Writable | undefined)?.write === 'function' && typeof (value as Writable).on === 'function';
}

/** The stream belongs to whoever gave it, so the sink never ends it. */
export function writableSink(stream: Writable): Sink {
  const drain = (): Promise<void> | undefined => {
    if (!stream.writableNeedDrain) return undefined;
    return new Promise((resolve) => {
      const proceed = (): void => {
        stream.off('drain', proceed);
        stream.off('close', proceed);
        resolve();
      };
      stream.on('drain', proceed);
      stream.on('close', proceed);
    });
  };
  return {
    write(chunk) {
      if (stream.destroyed) throw new ActiveTagsError('io:closed', 'The output stream was closed by its reader.');
      stream.write(chunk);
    },
    drain,
    close: () => undefined,
    abort() {},
  };
}
