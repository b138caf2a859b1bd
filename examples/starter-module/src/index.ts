import { defineModule } from '@active-tags/core';
import { count } from './count.ts';
import { section, slug } from './section.ts';

export default defineModule({
  // The same namespace stands under "activeTags" in package.json.
  namespace: 'urn:example:words',
  prefix: 'words',
  summary: 'Counts words, and builds sections that can be linked to.',
  tags: { count, section },
  functions: { slug },
  errors: { 'no-words': 'A title holds no word from which to make an id.' },
});
