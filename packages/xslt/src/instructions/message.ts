import { ActiveTagsError } from '@active-tags/xml';
import type { Site } from '../compile/site.ts';
import { type Code, sequence, step } from '../runtime/step.ts';
import { checkYesOrNo } from '../syntax/check.ts';
import { compileFragment } from './variables.ts';

/** §13. A message that terminates becomes the error's message, so it is not also sent to `onMessage`. */
export function compileMessage(site: Site): Code {
  const terminates = checkYesOrNo(site, 'terminate', site.get('terminate'));
  const { prepare, take } = compileFragment(site);
  return sequence(
    prepare,
    step(site, (frame) => {
      const text = take(frame).toString();
      if (terminates)
        throw new ActiveTagsError('xslt:terminated', text.trim() || 'xsl:message ended the transformation.');
      (frame.transformation.options.onMessage ?? console.error)(text);
    }),
  );
}
