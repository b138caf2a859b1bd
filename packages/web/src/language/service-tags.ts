import { ActiveTagsError, arg, defineTag, each, Slot, type Tag, type TagDefinition } from '@active-tags/core';
import { WEB_NAMESPACE } from './names.ts';
import { type Mapping, partSlot, serviceSlot } from './service.ts';

const mappingSlot = new Slot<Mapping>();

const isWeb = ({ name }: Tag, local: string): boolean => name.uri === WEB_NAMESPACE && name.local === local;

export const service: TagDefinition = defineTag({
  summary: 'The root of a sheet that answers HTTP requests.',
  content: 'web:init, web:mapping and web:finalize; also logics, imports, and fallbacks that recover any mapping.',
  compile(tag) {
    if (tag.parent) tag.report('core:misplaced-tag', `${tag.name.qualified} must be the root of its sheet.`);
    for (const child of tag.children) {
      if (child.definition?.result !== undefined && child.element.attribute('scope') !== 'shared') {
        child.warn('core:misplaced-tag', 'No request sees this property. Set it in web:init, with scope="shared".');
      }
    }
    const finalizers = tag.children.filter((child) => isWeb(child, 'finalize'));
    tag.set(serviceSlot, {
      init: tag.contentWith((child) => !isWeb(child, 'mapping') && !isWeb(child, 'finalize')),
      mappings: tag.children.flatMap((child) => child.get(mappingSlot) ?? []),
      finalize: (context) => each(finalizers, ({ step }) => step(context)),
    });
    return (_, context) => {
      const part = context.get(partSlot);
      if (part) return part(context);
      throw new ActiveTagsError('web:not-served', 'A web service cannot be run. Serve it: reflex serve WEBROOT.');
    };
  },
});

export const init: TagDefinition = defineTag({
  summary: 'Runs once, before the first request.',
  example: '<web:init><xcl:parse-stylesheet name="page" source="web:///WEB-INF/page.xsl" scope="shared"/></web:init>',
  content: 'Any tags. Only the properties that they set with scope="shared" outlast it.',
  parents: ['service'],
  run: (_, context, tag) => tag.content(context),
});

export const finalize: TagDefinition = defineTag({
  summary: 'Runs once, after the last request.',
  content: 'Any tags.',
  parents: ['service'],
  run: (_, context, tag) => tag.content(context),
});

export const mapping: TagDefinition = defineTag({
  summary: 'Answers the requests whose method and path fit. Of several that fit, the first runs.',
  example: '<web:mapping match="/orders/(\\d+)\\.html" method="GET">…</web:mapping>',
  attributes: {
    match: arg.regex('Must match the whole decoded path. By default any path fits.').optional(),
    method: arg
      .string('The methods that fit, separated by spaces or commas; by default all. GET includes HEAD.')
      .map(toMethods)
      .constant()
      .optional(),
    'mime-type': arg.string('The content type of the response.').map(checkMimeType).constant().optional(),
  },
  content: 'Any tags.',
  parents: ['service'],
  compile(tag, { match, method, 'mime-type': mimeType }) {
    const source = match?.source ?? '[^]*';
    const compiled: Mapping = {
      tag,
      // Only named groups need the positions that `d` records.
      pattern: new RegExp(`^(?:${source})$`, source.includes('(?<') ? 'du' : 'u'),
      methods: method,
      mimeType,
      isGuarded: tag.element.attributes.some(({ name }) => name.uri !== ''),
      changesSession: false,
    };
    tag.set(mappingSlot, compiled);
    tag.afterCompile(() => {
      compiled.changesSession = changesSession([...tag.reachable()]);
    });
    return (_, context) => tag.content(context);
  },
});

function toMethods(text: string): ReadonlySet<string> {
  const methods = new Set(text.toUpperCase().match(/[^\s,|]+/g));
  if (methods.size === 0 || [...methods].some((method) => !/^[A-Z-]+$/.test(method))) {
    throw new ActiveTagsError('core:argument', `"${text}" is no list of HTTP methods, such as "GET POST".`);
  }
  return methods.has('GET') ? methods.add('HEAD') : methods;
}

function checkMimeType(text: string): string {
  if (/^[\w.+-]+\/[\w.+-]+( *;[ -~]*)?$/.test(text.trim())) return text.trim();
  throw new ActiveTagsError('core:argument', `"${text}" is no media type, such as "text/html".`);
}

/** Whether the tags both name `$web:session` and update something. */
function changesSession(tags: readonly Tag[]): boolean {
  const namesSession = ({ expressions, element }: Tag): boolean =>
    expressions.some(({ text }) =>
      [...text.matchAll(/\$([^\s:$]+):session\b/g)].some(
        ([, prefix = '']) => element.namespaces.lookup(prefix) === WEB_NAMESPACE,
      ),
    );
  const updates = ({ element }: Tag): boolean => element.attribute('referent') !== undefined;
  return tags.some((tag) => isWeb(tag, 'renew-session')) || (tags.some(namesSession) && tags.some(updates));
}
