/** A position in a file. Lines and columns count from 1. */
export interface Place {
  readonly uri?: string | undefined;
  readonly line?: number | undefined;
  readonly column?: number | undefined;
  /** The text of that line, where it is known. */
  readonly sourceLine?: string | undefined;
}

/** A tag or template that was running. */
export interface TraceEntry {
  readonly label: string;
  readonly place: Place;
}

export interface ErrorDetails {
  readonly place?: Place | undefined;
  readonly input?: Place | undefined;
  readonly offset?: number | undefined;
  readonly errors?: readonly ActiveTagsError[] | undefined;
  readonly cause?: unknown;
}

/** The one error type, also used for warnings. The message holds the cause alone, never a position. */
export class ActiveTagsError extends Error {
  override readonly name: string = 'ActiveTagsError';
  /** A qualified name, such as `io:not-found`. */
  readonly code: string;
  /** Where in the sheet, stylesheet or schema. The engine fills it in. */
  place: Place | undefined;
  /** Where in the data being read. */
  input: Place | undefined;
  /** For a fault in an expression, its index in the expression's text. */
  readonly offset: number | undefined;
  /** The tags and templates that were running, innermost first. */
  readonly trace: TraceEntry[] = [];
  /** When one error stands for several that were found together, all of them. */
  readonly errors: readonly ActiveTagsError[];

  constructor(code: string, message: string, details: ErrorDetails = {}) {
    super(message, details.cause === undefined ? undefined : { cause: details.cause });
    this.code = code;
    this.place = details.place;
    this.input = details.input;
    this.offset = details.offset;
    this.errors = details.errors ?? [];
  }
}
