import { ActiveTagsError, defineModule, type Module } from '@active-tags/core';
import { WEB_NAMESPACE } from './language/names.ts';
import { properties } from './language/properties.ts';
import { cookie, redirect, renewSession } from './language/response-tags.ts';
import { finalize, init, mapping, service } from './language/service-tags.ts';

function noWebRoot(uri: string): never {
  throw new ActiveTagsError('web:not-served', `${uri} needs a web root, so only a sheet that is served can use it.`);
}

const web: Module = defineModule({
  namespace: WEB_NAMESPACE,
  prefix: 'web',
  summary: 'Answers HTTP requests.',
  tags: { service, init, mapping, finalize, cookie, redirect, 'renew-session': renewSession },
  properties,
  schemes: {
    // Each application puts its own in place of this one.
    web: {
      summary: 'A file in the web root, as in web:///orders/1.xml. It never leads out of the root.',
      isLocal: true,
      hasPlainPaths: true,
      open: noWebRoot,
      read: noWebRoot,
      exists: noWebRoot,
      node: noWebRoot,
      write: noWebRoot,
    },
  },
  errors: {
    'already-sent': 'The status, a header or a cookie was set after the response had begun.',
    'bad-header': 'A status, header or cookie is not one that HTTP allows.',
    'bad-request': 'The request cannot be read. Left uncaught, it gives 400 and shows its message.',
    'cannot-start': 'The web root, the sheet, the port or an option is unusable.',
    'cut-response': 'A tag failed after part of its output had been sent, so the response cannot be completed.',
    forbidden: 'A web: location that is written to is outside the web root, or hidden.',
    'not-served': 'Something that needs a request or a web root was used without one.',
    'session-store': 'The session store cannot be reached. Left uncaught, it gives 503.',
    'session-too-large': 'A session has grown past its limit.',
    timeout: 'A mapping sent nothing for too long. It gives 503.',
    'too-large': 'The request has too large a body, or too many fields. It gives 413.',
    'unsupported-encoding': 'The request body is compressed. It gives 415.',
  },
});

export default web;
