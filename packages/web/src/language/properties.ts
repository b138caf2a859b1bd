import type { PropertyDefinition } from '@active-tags/core';
import { exchangeOf } from './exchange.ts';

export const properties: Readonly<Record<string, PropertyDefinition>> = {
  request: {
    summary:
      'The request. Its children are the query and form fields; an upload has @web:file-name, @web:mime-type and ' +
      '@web:length. Its attributes are web:match, web:method, web:path, web:base, web:input and the headers.',
    get: (context) => exchangeOf(context).requestNode,
  },
  response: {
    summary: 'The response. Write to its @web:output; set web:status, web:mime-type and any header as attributes.',
    get: (context) => exchangeOf(context).responseNode,
  },
  cookies: {
    summary: 'The cookies of the request, as children.',
    get: (context) => exchangeOf(context).cookiesNode,
  },
  session: {
    summary: "An element that is kept between a visitor's requests. Change it with the update tags.",
    get: (context) => exchangeOf(context).sessionNode,
  },
};
