import type { Node } from './node.ts';

/** Bytes to be read once, with what is known about them. */
export interface Input {
  readonly uri?: string | undefined;
  /** An encoding given from outside, such as an HTTP charset. */
  readonly encoding?: string | undefined;
  readonly mediaType?: string | undefined;
  /** Whether it is a local file, and so may name other local files. */
  readonly isLocal?: boolean | undefined;
  /** A chunk may be overwritten once the next is asked for. Leaving the loop early releases the resource. */
  readonly chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
}

/** Where output goes. Whoever opens a sink ends it, with `close` or `abort`. */
export interface Sink {
  /** A string is written as UTF-8. The sink may keep the bytes, so the caller does not reuse them. */
  write(chunk: string | Uint8Array): void;
  /** A promise while the sink has more than it should hold. */
  drain(): PromiseLike<void> | undefined;
  /** Completes the output: a file appears now, whole. */
  close(): PromiseLike<void> | undefined;
  /** Gives up, and leaves what was there before. Never throws. */
  abort(): void;
}

/** For writing a resource. */
export interface WriteOptions {
  readonly append?: boolean | undefined;
}

/** For reading a resource. */
export interface OpenOptions {
  readonly signal?: AbortSignal | undefined;
}

/** How the resources of one URI scheme are reached. Each method takes an absolute URI. */
export interface Scheme {
  readonly summary: string;
  /** Whether an input with `external="local"` may load from it. Never true of the network. */
  readonly isLocal: boolean;
  /** True when what follows the scheme is a plain path, which is never percent-decoded. */
  readonly hasPlainPaths?: boolean;
  /** True when XSLT's `document()` fails, and does not go on, if a reference in this scheme names nothing. */
  readonly mustExist?: boolean;
  open(uri: string, options: OpenOptions, access: Access): Input | PromiseLike<Input>;
  /** Reads without waiting, for DTDs, imports and functions. */
  read?(uri: string, access: Access): Uint8Array;
  exists?(uri: string, access: Access): boolean;
  /** The resource as a file object. */
  node?(uri: string, access: Access): Node;
  write?(uri: string, options: WriteOptions, access: Access): Sink;
  /** Makes a URI of this scheme absolute, when it holds a location of its own (`zip:a.zip!/b`). */
  locate?(uri: string, base: string | undefined, access: Access): string;
  /** For a scheme that is another name for local files: the `file:` URI, by which they can be moved and deleted. */
  toFile?(uri: string): string;
  /** Given a location that a sheet computes, and the start of it that the sheet wrote: the location to use. */
  confine?(uri: string, written: string): string;
  /** For `file:`: what a location resolves against when it has no base. */
  workingDirectory?(): string;
  /** Resolves a relative path against a base of this scheme, when URL rules do not fit. */
  join?(path: string, base: string): string;
}

/** The resolver, as a scheme that stands on other schemes sees it. */
export interface Access {
  /** The URI of a location as sheets write them: a string without a scheme is a plain path. */
  locate(location: string, base?: string): string;
  open(uri: string, options?: OpenOptions): Promise<Input>;
  read(uri: string): Uint8Array;
  exists(uri: string): boolean;
  node(uri: string): Node;
  /** The `file:` URI that a URI is another name for, or else that URI. */
  toFile(uri: string): string;
  write(uri: string, options?: WriteOptions): Sink;
  /** Tells `onRead` of something that a scheme reads on its own, as a directory does when it is listed. */
  noteRead(uri: string): void;
}
