import { ActiveTagsError, arg, defineTag, type Engine, type Module, type TagDefinition } from '@active-tags/core';
import { isLoaded } from './module.ts';
import { isExp } from './syntax.ts';

/** Compiles a module written in XML. The engine needs `exp`, and the modules whose tags that one uses. */
export async function loadModule(engine: Engine, source: Parameters<Engine['compile']>[0]): Promise<Module> {
  const sheet = await engine.compile(source);
  const { name, place } = sheet.root;
  if (!isExp(sheet.root, 'module')) {
    throw new ActiveTagsError('exp:not-a-module', `The root of a module is exp:module, not ${name.qualified}.`, {
      input: place,
    });
  }
  return (await sheet.run()).value as Module;
}

export const importTag: TagDefinition = defineTag({
  summary: 'Loads a module written in XML, for this sheet alone.',
  description: "It must be a child of the sheet's root, and acts when the sheet is compiled.",
  example: '<exp:import source="ui.exp"/>',
  attributes: { source: arg.location('The file of the module.').constant() },
  async provideModules(element, engine) {
    const source = element.attribute('source');
    // What is wrong with these is reported with the sheet's other faults.
    if (!source || source.replaceAll('{{', '').includes('{')) return [];
    if (/\.[cm]?[jt]s$/.test(source)) {
      const message = `"${source}" is a script. Give a module written in JavaScript to the engine, or to --module.`;
      throw new ActiveTagsError('exp:not-a-module', message);
    }
    const uri = engine.resolver.locate(source.replace(/([{}])\1/g, '$1'), element.root.uri);
    return isLoaded(engine, uri) ? [] : [await loadModule(engine, uri)];
  },
  compile(tag) {
    if (tag.parent !== tag.root) {
      tag.report('exp:misplaced-tag', `${tag.name.qualified} must be a child of the sheet's root.`);
    }
    if (!tag.element.attribute('source')) tag.report('core:argument', 'The source is empty.', 'source');
    return () => {};
  },
});
