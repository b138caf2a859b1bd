import fc from 'fast-check';

const pick = fc.constantFrom;
const joined = (...parts: (string | fc.Arbitrary<string>)[]) =>
  fc.tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part))).map((all) => all.join(''));
const repeated = (part: fc.Arbitrary<string>, maxLength: number, minLength = 0) =>
  fc.array(part, { minLength, maxLength, size: 'max' }).map((all) => all.join(''));
const weighted = (...choices: [number, fc.Arbitrary<string>][]) =>
  fc.oneof(...choices.map(([weight, arbitrary]) => ({ weight, arbitrary })));

export const NAMESPACES = { p: 'urn:p' };

const text = pick('1', '2', '3', ' 2 ', '1.5', '-1', 'x', 'y', 'x y');
const attribute = (name: string) => fc.oneof(fc.constant(''), joined(` ${name}="`, text, '"'));

function element(depth: number): fc.Arbitrary<string> {
  const leaf = weighted([4, text], [1, pick('<!--1-->', '<?t 2?>', '<?u x?>')]);
  const content =
    depth === 0 ? repeated(leaf, 1) : repeated(weighted([3, element(depth - 1)], [1, leaf]), 4, depth > 1 ? 2 : 0);
  return fc
    .tuple(pick('a', 'a', 'b', 'b', 'p:a'), attribute('x'), attribute('y'), pick('', '', ' p:x="1"'), content)
    .map(([name, x, y, z, inner]) => `<${name}${x}${y}${z}>${inner}</${name}>`);
}

/** Small documents with few names and values, so that random expressions find something. */
export const documents = joined('<a xmlns:p="urn:p">', repeated(element(2), 3, 1), '</a>');

const TREE_AXES = ['child', 'descendant', 'descendant-or-self', 'parent', 'ancestor', 'ancestor-or-self', 'self']
  .concat(['following', 'following-sibling', 'preceding', 'preceding-sibling'])
  .map((axis) => `${axis}::`);

const nodeTest = weighted(
  [6, pick('a', 'b', '*', '*', 'node()')],
  [1, pick('p:a', 'p:*', 'text()', 'comment()', 'processing-instruction()', "processing-instruction('t')")],
);
const attributeStep = pick('@x', '@x', '@y', '@*', '@p:x', '@p:*', 'attribute::node()');
const comparator = pick(' = ', ' = ', ' != ', ' < ', ' <= ', ' > ', ' >= ');

interface Grammar {
  nodes: fc.Arbitrary<string>;
  any: fc.Arbitrary<string>;
  predicates: fc.Arbitrary<string>;
}

/**
 * `portable` leaves out variables and host functions, and what libxml2 gets wrong: numbers that are not
 * exact, steps from attributes, and the namespace axis.
 */
function grammar(depth: number, portable: boolean): Grammar {
  const unless = (...choices: [number, fc.Arbitrary<string>][]) => (portable ? [] : choices);
  const atom = weighted(
    [3, pick('0', '1', '2', '3', '1.5', "'x'", "'2'", "''", 'true()', 'false()')],
    [3, pick('.', '@x', '@y', 'a', '*', '..', '../@x', '../../@y', '*/@y', '//b', '//@x', '/*/*[2]')],
    ...unless([3, pick('$one', '$nodes', '$mixed', '$none', '$number', '$text', '$yes', '$nodes/@x')]),
  );
  if (depth === 0) return { nodes: pick('.', '*', '//a', '..', '//*'), any: atom, predicates: fc.constant('') };

  const inner = grammar(depth - 1, portable);
  const predicate = weighted(
    [
      3,
      pick(
        '1',
        '1',
        '2',
        '0',
        '1.5',
        'last()',
        'last() - 1',
        'position() mod 2 = 0',
        'position() > 1 and position() < 4',
      ),
    ],
    [1, joined('position()', comparator, atom)],
    [1, joined(atom, comparator, pick('position()', 'last()'))],
    [2, joined(atom, comparator, atom)],
    [4, inner.any],
    ...unless([1, pick('p:position() = 2', 'p:same(2)', 'p:same(@x)', 'p:same(position())')]),
  );
  const predicates = weighted([5, fc.constant('')], [3, repeated(joined('[', predicate, ']'), 2, 1)]);
  const step = weighted(
    [4, joined(nodeTest, predicates)],
    [6, joined(pick(...TREE_AXES), nodeTest, predicates)],
    [1, pick('.', '..')],
    ...unless([1, joined(weighted([4, attributeStep], [1, pick('namespace::*', 'namespace::p')]), predicates)]),
  );
  const steps = joined(step, repeated(joined(pick('/', '/', '//'), step), 2));
  const primary = weighted([2, joined('(', inner.nodes, ')')], ...unless([2, pick('$one', '$nodes', '$mixed')]));
  const path = weighted(
    [5, joined(pick('', '', '/', '//', '//', './/'), steps)],
    [1, joined(primary, predicates, pick('/', '//'), steps)],
    [1, joined(primary, predicates)],
  );
  const nodes = weighted(
    [5, path],
    [1, joined(path, ' | ', path)],
    [1, joined('(', path, ')[', predicate, ']', predicates)],
  );
  const anyNodes = weighted(
    [3, nodes],
    [1, joined(path, '/', attributeStep, predicates)],
    [1, joined(attributeStep, ' | ', path)],
  );
  const operand = weighted([2, atom], [2, anyNodes], [2, joined('(', inner.any, ')')]);
  const any = weighted(
    [4, anyNodes],
    [4, joined(operand, comparator, operand)],
    [1, joined(operand, pick(' and ', ' or '), operand)],
    [1, joined(operand, pick(' + ', ' - ', ' * '), operand)],
    [2, joined(pick('count', 'sum', 'name', 'local-name', 'namespace-uri'), '(', anyNodes, ')')],
    [
      2,
      joined(
        pick('not', 'string', 'number', 'boolean', 'string-length', 'normalize-space', 'floor'),
        '(',
        operand,
        ')',
      ),
    ],
    [
      1,
      joined(
        pick('contains', 'starts-with', 'substring-before', 'substring-after', 'concat'),
        '(',
        operand,
        ',',
        operand,
        ')',
      ),
    ],
    ...unless([1, joined('-', operand, pick(' div ', ' mod '), operand)]),
  );
  return { nodes: portable ? nodes : anyNodes, any, predicates };
}

export const expressions = grammar(3, false).any;
export const portable = grammar(2, true);

const patternStep = joined(weighted([5, nodeTest], [1, attributeStep]), grammar(2, false).predicates);
export const patterns = joined(pick('', '', '/', '//'), patternStep, repeated(joined(pick('/', '//'), patternStep), 2));
