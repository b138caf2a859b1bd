export { createEncoder, type Encoder } from './encoding/encoder.ts';
export { createTextDecoder, type DecodeOptions, decodeText, type StreamDecoder } from './encoding/text-decoder.ts';
export { ActiveTagsError, type Place, type TraceEntry } from './model/error.ts';
export {
  type Attribute,
  type Doctype,
  type DocumentInfo,
  type Handler,
  type Locator,
  NO_ATTRIBUTES,
} from './model/events.ts';
export { mediaTypeOf } from './model/media-types.ts';
export {
  createName,
  expandedName,
  intern,
  isNCName,
  mendName,
  NAME_CHARACTERS,
  type Name,
  NCNAME_SOURCE,
  NO_NAME,
  splitQName,
  XML_NAMESPACE,
  XMLNS_NAMESPACE,
} from './model/name.ts';
export { Namespaces } from './model/namespaces.ts';
export type { Node, NodeKind } from './model/node.ts';
export { Relay } from './model/relay.ts';
export type { Access, Input, OpenOptions, Scheme, Sink, WriteOptions } from './model/resource.ts';
export { didYouMean } from './model/suggest.ts';
export { DISCARD } from './parse/discard.ts';
export { parseEvents, parseEventsAsync } from './parse/events.ts';
export type { Limits, ParseOptions } from './parse/options.ts';
export { parse, parseAsync } from './parse/tree.ts';
export { Resolver, type ResolverOptions } from './resolve/resolver.ts';
export type { TextSection } from './tree/aside.ts';
export { TreeBuilder } from './tree/builder.ts';
export {
  createAttribute,
  createComment,
  createDocument,
  createElement,
  createInstruction,
  createText,
} from './tree/create.ts';
export { changeTogether } from './tree/move.ts';
export { namespaceNodes } from './tree/namespace-nodes.ts';
export { compareOrder, sortInDocumentOrder } from './tree/order.ts';
export { placeOf } from './tree/place.ts';
export { Spine } from './tree/spine.ts';
export { type TreeDocument, TreeNode } from './tree/tree-node.ts';
export { textSections } from './tree/walk.ts';
export { checkCharacters, findForbiddenCharacter } from './write/characters.ts';
export { ContentWriter } from './write/content-writer.ts';
export type { OutputFormat, OutputMethod, OutputOptions } from './write/options.ts';
export { sendDocument, sendNode } from './write/send.ts';
export { createSerializer, serialize } from './write/serialize.ts';
