import {
  type Handler,
  type Name,
  type Node,
  type OutputOptions,
  parseEvents,
  TreeBuilder,
  type TreeDocument,
} from '@active-tags/xml';
import { compileProgram } from './compile/compile-program.ts';
import type { CompileOptions, TransformOptions } from './options.ts';
import { createReadResolver, refuseToRead } from './read-resolver.ts';
import { asSourceDocument } from './runtime/source.ts';
import { Transformation } from './runtime/transformation.ts';
import { writeToText } from './text-result.ts';

/** A compiled stylesheet. It can run any number of times. */
export interface Stylesheet {
  /** What its `xsl:output` elements ask for. */
  readonly output: OutputOptions;
  /** Its whitespace rules. A source that was built with them, by `TreeBuilder`, need not be copied to strip it. */
  readonly stripSpace: ((element: Name) => boolean) | undefined;
  /** Sends the result to `handler`, as a whole document. The source is never changed. */
  run(source: Node, handler: Handler, options?: TransformOptions): void;
  /** The result as `xsl:output` asks. A source that is not a node is parsed as XML. */
  transformToString(source: string | Uint8Array | Node, options?: TransformOptions): string;
  transformToDocument(source: string | Uint8Array | Node, options?: TransformOptions): TreeDocument;
}

/** Compiles an XSLT 1.0 stylesheet from its text, its bytes, its document or its element. */
export function compileStylesheet(source: string | Uint8Array | Node, options: CompileOptions = {}): Stylesheet {
  const resolver = options.resolver ?? createReadResolver(options.read ?? refuseToRead, true);
  const program = compileProgram(source, options, resolver);
  const { output, stripSpace } = program;

  function run(input: string | Uint8Array | Node, handler: Handler, transformOptions: TransformOptions = {}): void {
    let document: Node;
    if (typeof input === 'string' || input instanceof Uint8Array) {
      const builder = new TreeBuilder(stripSpace && { stripSpace });
      parseEvents(input, builder, { resolver: transformOptions.resolver ?? resolver, limits: options.limits });
      document = builder.document;
    } else {
      document = asSourceDocument(input, stripSpace);
    }
    new Transformation(program, document, handler, transformOptions).run();
  }

  return {
    output,
    stripSpace,
    run,
    transformToString(input, transformOptions) {
      return writeToText(output, (handler) => run(input, handler, transformOptions)).text;
    },
    transformToDocument(input, transformOptions) {
      const builder = new TreeBuilder();
      run(input, builder, transformOptions);
      return builder.document;
    },
  };
}
