import { STANDARD_NAMESPACES } from '@active-tags/core';
import { createElement, createName, Namespaces, type TreeNode } from '@active-tags/xml';
import { type Command, OUTPUT_OPTION } from '../command.ts';

const XCL = STANDARD_NAMESPACES.xcl as string;
const NAMESPACES = Namespaces.NONE.with('xcl', XCL).with('xsl', 'http://www.w3.org/1999/XSL/Transform');

function xcl(local: string, attributes: Record<string, string>): TreeNode {
  return createElement(createName(local, XCL, 'xcl'), attributes, NAMESPACES);
}

const literal = (text: string): string => text.replace(/[{}]/g, '$&$&');

/** The command is one `xcl:transform` tag, so the two cannot differ. */
const transform: Command = {
  usage: '[STYLESHEET] INPUT [-o FILE] [-Dname=value]...',
  operands: [1, 2],
  options: {
    define: {
      short: 'D',
      value: 'name=value',
      summary: 'Set a parameter, or an output option such as xsl:indent; may be repeated.',
    },
    output: OUTPUT_OPTION,
  },
  async run(invocation, shell) {
    const [input, stylesheet] = invocation.operands.toReversed() as [string, string?];
    const properties = {
      source: await shell.input(input),
      stylesheet: stylesheet === undefined ? '#embedded' : await shell.input(stylesheet),
      output: shell.output(invocation.get('output')),
    };
    const tag = xcl('transform', Object.fromEntries(Object.keys(properties).map((name) => [name, `{ $${name} }`])));
    for (const [name, value] of Object.entries(invocation.pairs('define'))) {
      tag.append(xcl('param', { name: literal(name), value: literal(value) }));
    }
    const sheet = await shell.engine.compile(tag);
    return (await sheet.run({ ...shell.runOptions, properties })).status;
  },
};

export default transform;
