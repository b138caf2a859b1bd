/** Those of XSLT 1.0, and Canonical XML 1.0 with comments. */
export type OutputMethod = 'xml' | 'html' | 'text' | 'canonical';

/** The attributes of `xsl:output` (XSLT 1.0 §16). */
export interface OutputOptions {
  /** By default `xml`. `auto` is XSLT's rule: `html` when the result starts with an `html` element, else `xml`. */
  readonly method?: OutputMethod | 'auto' | undefined;
  readonly version?: string | undefined;
  /** By default UTF-8, which is also the only encoding of `canonical`. */
  readonly encoding?: string | undefined;
  /** By default only HTML is indented. */
  readonly indent?: boolean | undefined;
  readonly omitXmlDeclaration?: boolean | undefined;
  readonly standalone?: boolean | undefined;
  readonly doctypePublic?: string | undefined;
  readonly doctypeSystem?: string | undefined;
  /** Each as `expandedName` gives it. */
  readonly cdataSectionElements?: readonly string[] | undefined;
  readonly mediaType?: string | undefined;
}

/** What a serializer has settled on. */
export interface OutputFormat {
  readonly method: OutputMethod;
  readonly encoding: string;
}
