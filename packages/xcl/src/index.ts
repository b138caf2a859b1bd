import { defineModule, type Module } from '@active-tags/core';
import { item } from './build/composite.ts';
import { attribute, comment, element, processingInstruction, text } from './build/nodes.ts';
import { set } from './build/set.ts';
import { choose, elseTag, ifAttribute, ifTag, nop, otherwise, thenTag, when } from './control/branches.ts';
import { echo } from './control/echo.ts';
import { activeSheet, call, logic, param } from './control/logics.ts';
import { breakTag, continueTag, forEach, loop } from './control/loops.ts';
import { error, exit, fallback, raise } from './control/outcomes.ts';
import { document } from './documents/document.ts';
import { parse } from './documents/parse.ts';
import { parseStylesheet } from './documents/stylesheets.ts';
import { transform } from './documents/transform.ts';
import { asNode } from './functions/as-node.ts';
import { distinct, group, reverse, sort } from './functions/ordering.ts';
import * as strings from './functions/strings.ts';
import { XCL_NAMESPACE } from './namespace.ts';
import { commit, operations, rollback } from './updates/operations.ts';
import { append, insertAfter, insertBefore, remove, rename, replace, update } from './updates/tags.ts';

const xcl: Module = defineModule({
  namespace: XCL_NAMESPACE,
  prefix: 'xcl',
  summary: 'The XML Control Language: properties, control flow, building, parsing, XSLT and updates.',
  tags: {
    'active-sheet': activeSheet,
    set,
    item,
    if: ifTag,
    // biome-ignore lint/suspicious/noThenProperty: the name of a tag
    then: thenTag,
    else: elseTag,
    choose,
    when,
    otherwise,
    'for-each': forEach,
    loop,
    break: breakTag,
    continue: continueTag,
    logic,
    call,
    param,
    echo,
    raise,
    fallback,
    exit,
    nop,
    document,
    element,
    attribute,
    text,
    comment,
    'processing-instruction': processingInstruction,
    parse,
    'parse-stylesheet': parseStylesheet,
    transform,
    append,
    'insert-before': insertBefore,
    'insert-after': insertAfter,
    replace,
    update,
    rename,
    remove,
    operations,
    commit,
    rollback,
  },
  functions: { sort, reverse, group, distinct, ...strings, 'as-node': asNode },
  properties: { error },
  attributes: { if: ifAttribute },
  errors: {
    raised: '`xcl:raise` ran without an `id`.',
    'unknown-logic': 'A call names a logic that the sheet lacks.',
    'no-stylesheet': '`#embedded` was asked for, but the source names no stylesheet.',
    'read-only': 'An object refused an update.',
    limit: 'A range is too long.',
  },
});

export default xcl;
