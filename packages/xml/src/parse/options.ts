import type { ActiveTagsError } from '../model/error.ts';
import type { Resolver } from '../resolve/resolver.ts';

/** Past a limit comes an `xml:limit` error that names it. */
export interface Limits {
  /** How deep elements may nest. 10,000 by default. */
  readonly maxDepth?: number | undefined;
  /** How many characters entities and defaults may always add. 8 million by default. */
  readonly maxEntityExpansion?: number | undefined;
  /** Beyond that, how many times the input read so far they may add. 100 by default. */
  readonly maxEntityRatio?: number | undefined;
}

/** How to read a document. */
export interface ParseOptions {
  /** Where the input is: the base of its relative references, and its name in errors. */
  readonly uri?: string | undefined;
  /** Overrides what the input says. */
  readonly encoding?: string | undefined;
  /** A fragment may hold several top-level elements, or none, and text. */
  readonly mode?: 'strict' | 'fragment' | undefined;
  /** Checks the input against its DTD. */
  readonly validate?: boolean | undefined;
  /** What the input may load besides the catalogs. By default `local` for a local file, else `none`. */
  readonly external?: 'none' | 'local' | undefined;
  /** Without one, nothing external is loaded. */
  readonly resolver?: Resolver | undefined;
  readonly limits?: Limits | undefined;
  readonly signal?: AbortSignal | undefined;
  /** Takes each validity error, and the parser goes on. Without it, the first is thrown. */
  readonly onInvalid?: ((error: ActiveTagsError) => void) | undefined;
  /** For `parse` and `parseAsync`: keeps the decoded text as the document's `sourceText`. */
  readonly keepSource?: boolean | undefined;
}
