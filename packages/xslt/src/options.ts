import type { ActiveTagsError, Limits, Name, Node, Resolver } from '@active-tags/xml';
import type { Value, XPathFunction } from '@active-tags/xpath';

/** What a function that is called from a stylesheet knows of the run. */
export interface TransformHost {
  /** The `data` of the run's options. */
  readonly data: unknown;
}

/** A node-set or a result tree fragment arrives as an array of nodes. `null` and `undefined` are an empty node-set. */
export type JavaScriptFunction = (
  this: TransformHost,
  ...args: never[]
) => string | number | boolean | Node | readonly Node[] | null | undefined;

/** For `compileStylesheet`. */
export interface CompileOptions {
  /** Where the stylesheet is: the base of its references, and the file named in its errors. */
  readonly uri?: string | undefined;
  /** Reads what `xsl:import`, `xsl:include`, `document()` and DTDs name. Without it or `resolver`, nothing is read. */
  readonly read?: ((uri: string) => string | Uint8Array) | undefined;
  /** In place of `read`, when catalogs, several schemes or `exsl:document` are needed. */
  readonly resolver?: Resolver | undefined;
  readonly limits?: Limits | undefined;
  /** Extension functions, by namespace and local name; or a way to find one that compiles its own calls. */
  readonly functions?:
    | Readonly<Record<string, Readonly<Record<string, JavaScriptFunction>>>>
    | ((name: Name) => XPathFunction<TransformHost> | undefined)
    | undefined;
  /**
   * Whether to compile every template at once, and so report all static errors, or each when it is first used.
   * By default, a stylesheet of up to 200 templates is checked.
   */
  readonly check?: boolean | undefined;
}

/** For one run of a stylesheet. */
export interface TransformOptions {
  /** Values for top-level `xsl:param`, by `local` or `{uri}local`. */
  readonly params?: Readonly<Record<string, Value>> | undefined;
  /** By default, the one that the stylesheet was compiled with. */
  readonly resolver?: Resolver | undefined;
  /** Where the result goes: the base of the files that `exsl:document` writes. */
  readonly outputUri?: string | undefined;
  /** Takes the text of each `xsl:message`. By default it goes to `console.error`. */
  readonly onMessage?: ((text: string) => void) | undefined;
  /** Told of errors from which the run recovers, and of features of later versions that are ignored. By default they go to `console.warn`. */
  readonly onWarning?: ((warning: ActiveTagsError) => void) | undefined;
  /** Passed on to extension functions. */
  readonly data?: unknown;
  /** The present, for EXSLT's date functions. Set it to get the same output each time. */
  readonly now?: Date | undefined;
  /** How deep calls of templates and loops may nest. 100,000 by default. */
  readonly maxCallDepth?: number | undefined;
  /** How many tail calls may follow one another. 2,000,000 by default. */
  readonly maxTailCalls?: number | undefined;
}
