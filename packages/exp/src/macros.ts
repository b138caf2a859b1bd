import {
  type Argument,
  arg,
  createName,
  defineTag,
  type Name,
  objectNode,
  type PropertyDefinition,
  type Tag,
  type TagDefinition,
  type TreeNode,
  type Value,
} from '@active-tags/core';
import { expandedName, isNCName, splitQName } from '@active-tags/xml';
import { type Body, type Call, callSlot, holding, readCall } from './call.ts';
import { definingAttributes, descendantsOf, enclosingDefinition, isExp } from './syntax.ts';

export const elementTag: TagDefinition = defineTag({
  summary: 'Defines a macro: a tag that runs this content, with locals of its own.',
  description: 'A macro takes any attributes, unless it declares them. It takes content if it holds `exp:content`.',
  example: '<exp:element name="ui:card">\n  <div title="{ $exp:params/@title }"><exp:content/></div>\n</exp:element>',
  attributes: definingAttributes,
  parents: ['module'],
  content: 'The tags and literals to run. What they build goes where the macro stands.',
  builds: true,
  run: (_, context, tag) => tag.content(context),
});

export const attributeTag: TagDefinition = defineTag({
  summary: 'Declares an attribute of a macro, so that its uses are checked and documented.',
  example: '<exp:attribute name="level" default="2" summary="The level of the heading."/>',
  attributes: {
    name: arg.text('The name of the attribute, without a prefix.'),
    summary: arg.text('One sentence for the reference page.').optional(),
    required: arg.boolean('Whether each use must give it.').constant().default(false),
    default: arg.text('Its value when it is not given.').optional(),
  },
  parents: ['element'],
  compile(tag, { name = '' }) {
    if (!isNCName(name)) tag.report('exp:name', `"${name}" is not a name without a prefix.`, 'name');
    if (tag.parent?.children.some((other) => isExp(other, 'attribute') && other.element.attribute('name') === name)) {
      tag.report('exp:duplicate-name', `The attribute "${name}" is already declared.`, 'name');
    }
    return () => {};
  },
});

export const contentTag: TagDefinition = defineTag({
  summary: "Runs the caller's children here, in the caller's scope.",
  description: 'They see the current object of this place, and run again each time that it is reached.',
  compile(tag) {
    enclosingDefinition(tag, 'element');
    return (_, context) => {
      const { site, caller } = context.get(callSlot) as Call;
      return site.content(context.with({ locals: caller.scope() }).provide(callSlot, caller.get(callSlot)));
    };
  },
});

export const exportTag: TagDefinition = defineTag({
  summary: "Sets a property in the scope of the macro's caller.",
  example: '<exp:export name="{ $exp:params/@name }" value="{ $total }"/>',
  attributes: { name: arg.property('The property to set.'), value: arg.value('Its value.') },
  compile(tag) {
    enclosingDefinition(tag, 'element');
    return ({ name, value }, context) => (context.get(callSlot) as Call).caller.scope().set(name, value);
  },
});

export const params: PropertyDefinition = {
  summary: 'In a macro, an object with the attributes of the call. `value($exp:params/@x)` gives one with its type.',
  get: (context) => readCall(context, 'params', 'a macro'),
};

/** The tag that an `exp:element` defines. */
export function defineMacro(element: TreeNode, body: Body): TagDefinition {
  const declared = [...element.children()].filter((child) => isExp(child, 'attribute'));
  const takesContent = descendantsOf(element, (node) => node.children()).some((node) => isExp(node, 'content'));
  return defineTag({
    summary: element.attribute('summary') ?? '',
    attributes: Object.fromEntries(declared.map((node) => [node.attribute('name') ?? '', declareAttribute(node)])),
    ...(declared.length === 0 && { otherAttributes: 'Any, which the macro reads as it needs.' }),
    ...(takesContent && { content: 'Any tags, literals and text.', builds: true }),
    compile(site) {
      body.whenCompiled(site, (macro) => {
        site.calls(macro);
        for (const tag of descendantsOf(macro, ({ children }) => children)) declareVisible(tag, site);
      });
      return (given, caller) => {
        const params = paramsOf(given, site);
        return caller.provide(callSlot, { site, caller, params }).call(body.of(site).step);
      };
    },
  });
}

function declareAttribute(element: TreeNode): Argument<Value | undefined> {
  const attribute = arg.value(element.attribute('summary') ?? '');
  const fallback = element.attribute('default');
  if (fallback !== undefined) return attribute.default(fallback);
  return /^\s*(yes|true)\s*$/.test(element.attribute('required') ?? '') ? attribute : attribute.optional();
}

function paramsOf(given: Readonly<Record<string, Value | undefined>>, site: Tag): unknown {
  const attributes = () =>
    Object.entries(given).flatMap(([name, value]) =>
      value === undefined ? [] : [{ ...holding(value), name: nameAt(site, name) }],
    );
  return objectNode({ name: site.name, attributes });
}

function nameAt({ element }: Tag, qualified: string): Name | undefined {
  const [prefix, local] = splitQName(qualified) ?? [];
  return local === undefined ? undefined : createName(local, prefix && element.namespaces.lookup(prefix), prefix);
}

/** Tells the calling sheet of a property that `tag` sets for it, so that reading it is no warning. */
function declareVisible(tag: Tag, site: Tag): void {
  const written = tag.element.attribute('name');
  const isWide = tag.definition !== undefined && (tag.element.attribute('scope') ?? 'local') !== 'local';
  if (written === undefined || !(isWide || isExp(tag, 'export'))) return;
  const name = nameAt(tag, written.trim());
  site.declare(name && expandedName(name));
}
