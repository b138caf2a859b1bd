export { XSLTProcessor, type XSLTProcessorOptions } from './browser/xslt-processor.ts';
export { findStylesheet } from './find-stylesheet.ts';
export type { CompileOptions, JavaScriptFunction, TransformHost, TransformOptions } from './options.ts';
export { compileStylesheet, type Stylesheet } from './stylesheet.ts';
