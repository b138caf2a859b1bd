export { compileExpression } from './compile/compile.ts';
export { type EvaluateOptions, evaluate } from './evaluate.ts';
export { compilePattern, type Pattern } from './pattern/pattern.ts';
export { RuleIndex } from './pattern/rule-index.ts';
export { parseExpression } from './syntax/parse.ts';
export { type Axis, type NodeTestSyntax, partsOf, type StepSyntax, type Syntax } from './syntax/syntax.ts';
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
export { asBoolean, asNodes, asNumber, asString, isNodeSet } from './values/convert.ts';
export { type DecimalFormat, formatNumber } from './values/format-number.ts';
