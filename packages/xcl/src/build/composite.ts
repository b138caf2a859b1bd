import {
  ActiveTagsError,
  type Awaitable,
  after,
  arg,
  type Context,
  defineTag,
  type ObjectShape,
  objectNode,
  Slot,
  type Tag,
  type TagDefinition,
  type Update,
} from '@active-tags/core';
import { type Name, NO_NAME, type Node } from '@active-tags/xml';
import { isNodeSet, type Value } from '@active-tags/xpath';

interface Item {
  readonly name: string | Name;
  readonly value: unknown;
}

const itemsSlot = new Slot<Item[]>();
const holdsItemsSlot = new Slot<boolean>();
/** The tags whose content may be items. */
const OWNERS = ['set', 'append', 'insert-before', 'insert-after', 'replace', 'update'];

export const item: TagDefinition = defineTag({
  summary: 'An entry of a composite, read as `$c/NAME`, `$c/*` or `value($c/NAME)`.',
  attributes: {
    name: arg.string('Its name, which may be any string.').default('item'),
    value: arg.value('What it holds.'),
  },
  compile(tag) {
    let owner = tag.parent;
    while (owner && !(owner.name.uri === tag.name.uri && OWNERS.includes(owner.name.local))) owner = owner.parent;
    if (owner) owner.set(holdsItemsSlot, true);
    else tag.report('core:misplaced-tag', `${tag.name.qualified} must stand inside a set or an update.`);
    return ({ name, value }, context) => {
      const items = context.get(itemsSlot);
      if (!items) throw new ActiveTagsError('core:misplaced-tag', 'No composite is being made here.');
      items.push({ name, value });
    };
  },
});

export function holdsItems(tag: Tag): boolean {
  return tag.get(holdsItemsSlot) === true;
}

/** Runs the content of a tag that holds items. */
export function buildComposite(tag: Tag, context: Context): Awaitable<Node> {
  const items: Item[] = [];
  return after(tag.content(context.with({ writer: null }).provide(itemsSlot, items)), () => createComposite(items));
}

/** A link of a ring, so that an update takes the same time in a composite of any size. */
class Entry implements ObjectShape {
  name: string | Name;
  value: unknown;
  #previous: Entry = this;
  #next: Entry = this;

  constructor({ name, value }: Item) {
    this.name = name;
    this.value = value;
  }

  update(change: Update): boolean {
    if (change.type === 'append' || change.type === 'attribute') return false;
    const { type } = change;
    if (type === 'update') this.value = change.value;
    else if (type === 'rename') this.name = change.name;
    else if (type !== 'remove') (type === 'insert-after' ? this.#next : this).addBefore(itemsOf(change.value));
    if (type === 'remove' || type === 'replace') this.unlink();
    return true;
  }

  addBefore(items: readonly Item[]): void {
    for (const each of items) {
      const added = new Entry(each);
      [added.#previous, added.#next] = [this.#previous, this];
      this.#previous.#next = added;
      this.#previous = added;
    }
  }

  unlink(): void {
    this.#previous.#next = this.#next;
    this.#next.#previous = this.#previous;
    [this.#previous, this.#next] = [this, this];
  }

  /** The rest of the ring. */
  others(): Entry[] {
    const entries: Entry[] = [];
    for (let entry = this.#next; entry !== this; entry = entry.#next) entries.push(entry);
    return entries;
  }
}

function createComposite(items: readonly Item[]): Node {
  const end = new Entry({ name: '', value: undefined });
  end.addBefore(items);
  return objectNode({
    kind: 'document',
    name: NO_NAME,
    children: () => end.others(),
    update(change) {
      if (change.type !== 'append' && change.type !== 'update') return false;
      const added = itemsOf(change.value);
      if (change.type === 'update') for (const entry of end.others()) entry.unlink();
      end.addBefore(added);
      return true;
    },
  });
}

/** An operand as entries: one for each node, named as it is; a composite or a fragment gives its children. */
function itemsOf(value: Value): Item[] {
  if (!isNodeSet(value)) return [{ name: 'item', value }];
  const items: Item[] = [];
  for (const top of value) {
    const isContainer = top.kind === 'document';
    for (let node = isContainer ? top.firstChild : top; node; node = isContainer ? node.nextSibling : undefined) {
      const isLeaf = node.kind === 'attribute' || node.kind === 'text';
      items.push({
        name: node.name.local ? node.name : 'item',
        value: node.typedValue ?? (isLeaf ? node.stringValue : [node]),
      });
    }
  }
  return items;
}
