import {
  after,
  arg,
  defineFunction,
  defineTag,
  type FunctionDefinition,
  Jump,
  type Node,
  objectNode,
  type PropertyDefinition,
  type Tag,
  type TagDefinition,
  type TreeNode,
  type Value,
} from '@active-tags/core';
import { type Body, type Call, callSlot, holding, readCall } from './call.ts';
import { definingAttributes, enclosingDefinition, isExp, isXcl } from './syntax.ts';

class Return extends Jump {}

function computed(summary: string, example: string): TagDefinition {
  return defineTag({
    summary,
    example,
    attributes: definingAttributes,
    parents: ['module'],
    content: 'The tags that compute the result and give it to `exp:return`. None of them may wait.',
    compile(tag) {
      // Twice, to come after the calls that are linked only when the whole sheet is compiled.
      tag.afterCompile(() => tag.afterCompile(() => refuseWaiting(tag)));
      return (_, context) => tag.content(context);
    },
  });
}

function refuseWaiting(definition: Tag): void {
  const waiting = definition.findWaiting();
  if (!waiting) return;
  const name = definition.element.attribute('name');
  const message = `${waiting.name.qualified} may wait, but XPath cannot wait for ${name}. Make ${name} a macro.`;
  (waiting.root === definition.root ? waiting : definition).report('exp:waits', message);
}

export const functionTag: TagDefinition = computed(
  'Defines an XPath function, which reads its arguments from `$exp:args`.',
  '<exp:function name="ui:twice">\n  <exp:return value="{ $exp:args[1] * 2 }"/>\n</exp:function>',
);

export const propertyTag: TagDefinition = computed(
  'Defines a predefined property, which is computed each time that it is read.',
  '<exp:property name="ui:brand">\n  <exp:return value="Acme"/>\n</exp:property>',
);

export const returnTag: TagDefinition = defineTag({
  summary: 'Ends a function or a property with its result. Without one, the result is an empty node-set.',
  attributes: { value: arg.value('The result.').optional() },
  content: 'In place of `value`, a fragment to return.',
  builds: true,
  compile(tag) {
    const isLast = enclosingDefinition(tag, 'function', 'property') && isLastToRun(tag);
    if (tag.hasContent && tag.element.attribute('value') !== undefined) {
      tag.report('core:argument', `${tag.name.qualified} takes "value" or content, not both.`, 'value');
    }
    return ({ value }, context) =>
      after(tag.hasContent ? context.build(tag.content) : value, (result) => {
        (context.get(callSlot) as Call).result = result;
        if (!isLast) throw new Return();
      });
  },
});

/** Such a return has nothing to jump over, and a throw would cost more than the rest of the call. */
function isLastToRun(tag: Tag): boolean {
  const { parent } = tag;
  if (!parent || isExp(tag, 'function', 'property')) return true;
  for (let next = tag.element.nextSibling; next; next = next.nextSibling) {
    const isAlternative = isXcl(tag, 'when') || (isXcl(tag, 'then') && isXcl(next, 'else'));
    if (next.kind === 'element' && !isAlternative) return false;
  }
  const isBranch = isXcl(parent, 'if', 'then', 'else', 'choose', 'when', 'otherwise');
  return (isBranch || isExp(parent, 'function', 'property')) && isLastToRun(parent);
}

export const args: PropertyDefinition = {
  summary: 'In a function, one item for each argument. `value($exp:args[1])` gives the first as it was passed.',
  get: (context) => readCall(context, 'args', 'a function'),
};

export function defineXmlFunction(element: TreeNode, body: Body): FunctionDefinition {
  return defineFunction({
    summary: element.attribute('summary') ?? '',
    parameters: { arguments: arg.value('Any values.').repeated() },
    run: (given, caller, site) => evaluate(body.of(site), { site, caller, args: itemsOf(given.arguments) }),
  });
}

export function defineXmlProperty(element: TreeNode, body: Body): PropertyDefinition {
  return {
    summary: element.attribute('summary') ?? '',
    get: (caller, site) => evaluate(body.of(site), { site, caller }),
  };
}

function itemsOf(values: readonly Value[]): Node[] {
  const items: Node[] = [];
  const list = objectNode({ name: 'arguments', children: () => values.map(holding) });
  for (let item = list.firstChild; item; item = item.nextSibling) items.push(item);
  return items;
}

function evaluate({ step }: Tag, call: Call): unknown {
  // If the body could read last(), each call in a rule would make its filter hold the whole document.
  const context = call.caller.with({ writer: null, position: 1, size: 1 }).provide(callSlot, call);
  try {
    context.runNow((inner) => inner.call(step));
  } catch (thrown) {
    if (!(thrown instanceof Return)) throw thrown;
  }
  return call.result;
}
