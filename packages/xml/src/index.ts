export { ActiveTagsError, type ErrorDetails, type Place, type TraceEntry } from './model/error.ts';
export {
  type Attribute,
  type Doctype,
  type DocumentInfo,
  type Handler,
  type Locator,
  NO_ATTRIBUTES,
  type UnparsedEntity,
} from './model/events.ts';
export {
  createName,
  expandedName,
  intern,
  isNCName,
  mendName,
  type Name,
  NCNAME_SOURCE,
  NO_NAME,
  splitQName,
  XML_NAMESPACE,
} from './model/name.ts';
export { Namespaces } from './model/namespaces.ts';
export type { Node, NodeKind } from './model/node.ts';
export type { Access, Input, OpenOptions, Scheme, Sink, WriteOptions } from './model/resource.ts';
export { didYouMean } from './model/suggest.ts';
