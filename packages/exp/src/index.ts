import { defineModule, type Module, STANDARD_NAMESPACES } from '@active-tags/core';
import { args, functionTag, propertyTag, returnTag } from './functions.ts';
import { importTag } from './import.ts';
import { attributeTag, contentTag, elementTag, exportTag, params } from './macros.ts';
import { moduleTag } from './module.ts';

export { loadModule } from './import.ts';

const exp: Module = defineModule({
  namespace: STANDARD_NAMESPACES.exp as string,
  prefix: 'exp',
  summary: 'Modules written in XML: tags, functions and properties made of other tags.',
  tags: {
    import: importTag,
    module: moduleTag,
    element: elementTag,
    attribute: attributeTag,
    content: contentTag,
    export: exportTag,
    function: functionTag,
    property: propertyTag,
    return: returnTag,
  },
  properties: { params, args },
  errors: {
    'not-a-module': 'The root of an imported file is not `exp:module`.',
    name: 'The target of a module, or a name that it defines, is not usable.',
    'duplicate-name': 'A module defines a name twice, or a macro declares an attribute twice.',
    'misplaced-tag': 'A tag stands where it has no meaning, such as `exp:return` in a macro.',
    'misplaced-property': '`$exp:params` is read outside a macro, or `$exp:args` outside a function.',
    waits: 'A function or a property holds a tag that waits.',
  },
});

export default exp;
