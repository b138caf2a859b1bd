// With these parts of the packages below, a module needs no other import.
export {
  ActiveTagsError,
  type Attribute,
  createName,
  type Handler,
  type Input,
  type Name,
  type Namespaces,
  type Node,
  Relay,
  type Scheme,
  type Sink,
  type TreeDocument,
  type TreeNode,
} from '@active-tags/xml';
export { asBoolean, asNumber, asString, isNodeSet, type NodeSet, type Value } from '@active-tags/xpath';
export { declaredAttributes } from './compile/attributes.ts';
export { STANDARD_NAMESPACES } from './compile/standard.ts';
export type { Argument, ArgumentType, Operand, Reader } from './contract/argument.ts';
export { arg } from './contract/argument-types.ts';
export type {
  CompileOptions,
  Engine,
  EngineOptions,
  Limits,
  ModuleProvider,
  RunOptions,
  RunResult,
  Sheet,
} from './contract/engine.ts';
export {
  defineAttribute,
  defineFunction,
  defineModule,
  type FilterDefinition,
  type ForeignAttributeDefinition,
  type FunctionDefinition,
  type Module,
  type PropertyDefinition,
  type Schema,
  type SchemaLanguage,
  type ValidationOptions,
} from './contract/module.ts';
export { defineTag, type Tag, type TagDefinition, type TagExpression } from './contract/tag.ts';
export { createEngine } from './engine.ts';
export { after, bracket, Exit, each, guard, Jump, repeat } from './flow/combinators.ts';
export { type Awaitable, isPending, Suspension } from './flow/suspension.ts';
export { type FormatOptions, formatError } from './format-error.ts';
export type { Context, Param, Run, Step } from './run/context.ts';
export { toError } from './run/failure.ts';
export type { Scope, ScopeName } from './run/scope.ts';
export { Slot } from './run/slot.ts';
export { heldValues, toValue, unwrap } from './values/convert.ts';
export { isSequence, markAsSequence, objectNode, sequence, updateObject } from './values/object-node.ts';
export { Output, type OutputFormat } from './values/output.ts';
export { readOutputOptions } from './values/output-options.ts';
export type { ObjectShape, Update } from './values/shape.ts';
export type { Source } from './values/source.ts';
export { DocumentStream, InputStream } from './values/streams.ts';
