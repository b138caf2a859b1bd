import { defineModule, type Module, STANDARD_NAMESPACES } from '@active-tags/core';
import { csv, parseCsvTag } from './csv/definitions.ts';
import { parseHtmlTag } from './html/definitions.ts';
import { array, json, parseJsonTag } from './json/definitions.ts';

export { toJson } from './json/write.ts';

const formats: Module = defineModule({
  namespace: STANDARD_NAMESPACES.xcl as string,
  prefix: 'xcl',
  summary: 'JSON, CSV and HTML.',
  tags: { 'parse-json': parseJsonTag, 'parse-csv': parseCsvTag, 'parse-html': parseHtmlTag },
  functions: { json, array, csv },
  errors: {
    'bad-json': 'The input is not JSON.',
    'duplicate-key': 'A warning: a JSON object has a key twice, and only the last value is kept.',
    'bad-csv': 'A CSV row has a misplaced quote or more fields than the header, or the input is not text.',
    'short-row': 'A warning: the last row of a CSV file, and no other, has fewer fields than the header.',
    'ambiguous-csv': 'A CSV file can be read in two ways. The message names the attribute that settles it.',
  },
});

export default formats;
