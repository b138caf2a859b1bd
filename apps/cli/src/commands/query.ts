import { type Context, defineModule, defineTag, type Module, STANDARD_NAMESPACES } from '@active-tags/core';
import {
  ActiveTagsError,
  createElement,
  createName,
  Namespaces,
  type Node,
  type Sink,
  serialize,
  TreeNode,
} from '@active-tags/xml';
import { asString, compileExpression, isNodeSet, parseExpression, type Syntax, type Value } from '@active-tags/xpath';
import type { Command, Invocation } from '../command.ts';
import type { Shell } from '../shell.ts';
import { defaultNamespaceHint } from './query-hint.ts';
import { INPUT_OPTIONS, readQueryInput } from './query-input.ts';
import { reachOf } from './query-reach.ts';

const NAMESPACE = 'urn:active-tags:query';
const FLUSH_SIZE = 32 * 1024;

/** A module with one tag, which evaluates the expression as a sheet would, with the functions of any module. */
function queryModule(syntax: Syntax, node: Node): Module {
  const query = defineTag({
    summary: 'Evaluates the expression.',
    compile(tag) {
      const expression = compileExpression<Context>(syntax, tag.statics());
      return (_, context) => expression.value(context.with({ node }));
    },
  });
  return defineModule({ namespace: NAMESPACE, prefix: 'cli', tags: { query } });
}

function namespacesFor(text: string, node: Node, invocation: Invocation): Namespaces {
  // A standard prefix is declared only if it is used, since declaring it loads its module.
  const standard = Object.entries(STANDARD_NAMESPACES).filter(([prefix]) => text.includes(`${prefix}:`));
  const onRoot = (node instanceof TreeNode && node.documentElement?.namespaces.entries()) || [];
  return [...standard, ...onRoot, ...Object.entries(invocation.pairs('ns'))]
    .filter(([prefix]) => prefix)
    .reduce((scope, [prefix, uri]) => scope.with(prefix, uri), Namespaces.NONE.with('', NAMESPACE));
}

function show(node: Node): string {
  const isMarkup = node instanceof TreeNode && !['text', 'attribute', 'namespace'].includes(node.kind);
  return isMarkup ? serialize(node, { omitXmlDeclaration: true }).replace(/\n$/, '') : node.stringValue;
}

function print(value: Value, sink: Sink, showObject = show): void {
  let lines = isNodeSet(value) ? '' : `${asString(value)}\n`;
  for (const node of isNodeSet(value) ? value : []) {
    lines += `${(node instanceof TreeNode ? show : showObject)(node)}\n`;
    if (lines.length < FLUSH_SIZE) continue;
    sink.write(lines);
    lines = '';
  }
  sink.write(lines);
}

/** Points a fault of the expression at its text. */
function inExpression(thrown: unknown, text: string): unknown {
  const [error] = thrown instanceof ActiveTagsError ? [...thrown.errors, thrown] : [];
  if (error?.offset === undefined) return thrown;
  error.place = { uri: '(expression)', line: 1, column: error.offset + 1, sourceLine: text };
  return new ActiveTagsError('core:does-not-compile', error.message, { errors: [error] });
}

async function answer(text: string, operand: string, invocation: Invocation, shell: Shell): Promise<void> {
  const syntax = parseExpression(text);
  const properties = shell.defined;
  const reach = reachOf(syntax, Object.keys(properties));
  const { node, showObject } = await readQueryInput(operand, reach, invocation, shell);
  const element = createElement(createName('query', NAMESPACE), [], namespacesFor(text, node, invocation));
  const sheet = await shell.engine.compile(element, {
    modules: [queryModule(syntax, node)],
    properties: Object.keys(properties),
  });
  for (const warning of sheet.warnings) shell.terminal.report(warning, true);
  const value = (await sheet.run({ ...shell.runOptions, properties })).value as Value;
  await shell.terminal.stdout.write((sink) => print(value, sink, showObject));
  const hint = defaultNamespaceHint(syntax, node, value);
  if (hint) shell.terminal.report(hint, true);
}

const query: Command = {
  usage: 'XPATH INPUT [--format NAME] [--ns prefix=uri]... [-Dname=value]...',
  operands: [2, 2],
  options: {
    ns: {
      value: 'prefix=uri',
      summary: "Declare a prefix, besides the standard ones and those on the input's root; may be repeated.",
    },
    ...INPUT_OPTIONS,
    define: { short: 'D', value: 'name=value', summary: 'Set $name; may be repeated.' },
  },
  async run(invocation, shell) {
    const [text, operand] = invocation.operands as [string, string];
    try {
      await answer(text, operand, invocation, shell);
    } catch (error) {
      throw inExpression(error, text);
    }
    return 0;
  },
};

export default query;
