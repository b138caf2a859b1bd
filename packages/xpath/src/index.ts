export type {
  Context,
  Evaluate,
  Expression,
  NodeSet,
  Opaque,
  StaticContext,
  Value,
  ValueType,
  XPathFunction,
} from './types.ts';
