import { parse } from '@active-tags/xml';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  asPrograms,
  child,
  choice,
  compile,
  define,
  empty,
  MANY,
  OPTIONAL,
  SOME,
  sequence,
  withChildren,
} from './kit.ts';

type Mark = '' | '?' | '*' | '+';
type Model = { mark: Mark } & ({ name: string } | { separator: ',' | '|'; parts: Model[] });

const NAMES = [...'abcde'];
const BOUNDS = { '': '', '?': OPTIONAL, '*': MANY, '+': SOME };
const mark = fc.constantFrom<Mark>('', '', '?', '*', '+');
const leaf = fc.record({ mark, name: fc.constantFrom(...NAMES) });
const group = (part: fc.Arbitrary<Model>): fc.Arbitrary<Model> =>
  fc.record({
    mark,
    separator: fc.constantFrom(',' as const, '|' as const),
    parts: fc.array(part, { minLength: 1, maxLength: 3 }),
  });
const models = group(fc.oneof(leaf, group(fc.oneof(leaf, leaf, group(leaf)))));

const toDtd = (model: Model): string =>
  ('name' in model ? model.name : `(${model.parts.map(toDtd).join(model.separator)})`) + model.mark;

function toAsl(model: Model): string {
  if ('name' in model) return child(model.name, BOUNDS[model.mark]);
  return (model.separator === ',' ? sequence : choice)(model.parts.map(toAsl).join(''), BOUNDS[model.mark]);
}

/** XML 1.0 appendix E: no two positions of one name may follow the same position. */
function isDeterministic(top: Model): boolean {
  type Position = { name: string; next: Set<Position> };
  const positions: Position[] = [];
  const link = (from: Position[], to: Position[]) => {
    for (const position of from) for (const next of to) position.next.add(next);
  };
  function analyse(model: Model): { first: Position[]; last: Position[]; isOptional: boolean } {
    let result = {
      first: [] as Position[],
      last: [] as Position[],
      isOptional: 'parts' in model && model.separator === ',',
    };
    if ('name' in model) {
      const own = [{ name: model.name, next: new Set<Position>() }];
      positions.push(...own);
      result = { first: own, last: own, isOptional: false };
    } else {
      for (const part of model.parts.map(analyse)) {
        const isChoice = model.separator === '|';
        if (!isChoice) link(result.last, part.first);
        result = {
          first: isChoice || result.isOptional ? [...result.first, ...part.first] : result.first,
          last: isChoice || part.isOptional ? [...result.last, ...part.last] : part.last,
          isOptional: isChoice ? result.isOptional || part.isOptional : result.isOptional && part.isOptional,
        };
      }
    }
    if (model.mark === '*' || model.mark === '+') link(result.last, result.first);
    return { ...result, isOptional: result.isOptional || model.mark === '*' || model.mark === '?' };
  }
  const sets = [new Set(analyse(top).first), ...positions.map(({ next }) => next)];
  return sets.every((set) => new Set([...set].map(({ name }) => name)).size === set.size);
}

/** A string of children that the model takes. */
function sample(model: Model, roll: () => number): string {
  const count = { '': 1, '?': roll() % 2, '*': roll() % 3, '+': 1 + (roll() % 2) }[model.mark];
  const once = () => {
    if ('name' in model) return model.name;
    const parts = model.separator === ',' ? model.parts : [model.parts[roll() % model.parts.length]];
    return parts.map((part) => sample(part, roll)).join('');
  };
  return Array.from({ length: count }, once).join('');
}

function firstDtdError(model: Model, xml: string): string | undefined {
  const declarations = NAMES.map((name) => `<!ELEMENT ${name} EMPTY>`).join('');
  const errors: string[] = [];
  parse(`<!DOCTYPE r [<!ELEMENT r ${toDtd(model)}>${declarations}]>${xml}`, {
    validate: true,
    onInvalid: ({ message, input }) =>
      errors.push(/^Found <\w> in/.test(message) ? `${input?.line}:${input?.column}` : '2:1'),
  });
  return errors[0];
}

test('deterministic models give the verdict of the DTD validator, and the same first error', async () => {
  const verdicts = { valid: 0, invalid: 0 };
  const property = fc.asyncProperty(
    models.filter(isDeterministic),
    fc.infiniteStream(fc.noBias(fc.nat())),
    async (model, numbers) => {
      const roll = () => numbers.next().value as number;
      // The steps of a program follow each other as a sequence does.
      const isSplit = 'parts' in model && model.separator === ',' && model.mark === '';
      const body = define('r', isSplit ? model.parts.map(toAsl).join('') : toAsl(model)) + empty(NAMES.join(' '));
      const schemas = [await compile(body), await compile(asPrograms(body).replaceAll('t:pause', 'xcl:nop'))];
      for (let round = 0; round < 12; round++) {
        const letters = [...sample(model, roll)];
        if (round % 3 > 0)
          letters.splice(roll() % (letters.length + 1), roll() % 2, ...(roll() % 3 ? [NAMES[roll() % 5]] : []));
        const xml = `\n${withChildren(letters.join(''))}`;
        const expected = firstDtdError(model, xml);
        verdicts[expected ? 'invalid' : 'valid']++;
        for (const { validate } of schemas)
          expect((await validate(xml))[0]?.at, `${toDtd(model)} ${xml}`).toBe(expected);
      }
    },
  );
  await fc.assert(property, { numRuns: 150 });
  expect(Math.min(verdicts.valid, verdicts.invalid)).toBeGreaterThan(250);
});
