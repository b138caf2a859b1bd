import type { Dtd, Problem } from './model.ts';

/** The validity constraints that a DTD breaks, with those that can only be judged once all of it is read. */
export function* problemsOf(dtd: Dtd): Generator<Problem> {
  yield* dtd.problems;
  for (const { name, notation = '', at } of dtd.unparsed) {
    if (dtd.notations.has(notation)) continue;
    yield { message: `The entity "${name}" has the notation "${notation}", which is not declared.`, at };
  }
  for (const element of dtd.elements.values()) {
    let first: string | undefined;
    for (const { name, type, choices = [], at } of element.attributes.values()) {
      if (type !== 'NOTATION') continue;
      const problem = (fault: string) => ({ message: `The attribute "${name}" of <${element.name}> ${fault}.`, at });
      if (first !== undefined) yield problem(`is of type NOTATION, as "${first}" is, and an element can have only one`);
      if (element.content?.kind === 'empty') yield problem('is of type NOTATION, which an EMPTY element cannot have');
      for (const choice of choices) {
        if (!dtd.notations.has(choice)) yield problem(`allows the notation "${choice}", which is not declared`);
      }
      first ??= name;
    }
  }
}
