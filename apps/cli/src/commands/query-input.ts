import { InputStream } from '@active-tags/core';
import { type Node, parseAsync } from '@active-tags/xml';
import type { Invocation } from '../command.ts';
import type { Shell } from '../shell.ts';
import { fs } from '../system.ts';

/** The node that a query starts from. */
export async function readQueryInput(operand: string, _invocation: Invocation, shell: Shell): Promise<Node> {
  const { resolver } = shell.engine;
  const input = await shell.input(operand);
  if (input instanceof InputStream) return parseAsync(await input.open(), { resolver });
  if (fs.existsSync(operand) && fs.statSync(operand, { bigint: true }).isDirectory()) return resolver.node(input);
  return parseAsync(await resolver.open(input), { resolver });
}
