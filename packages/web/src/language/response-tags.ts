import { arg, defineTag, Exit, type TagDefinition } from '@active-tags/core';
import { exchangeOf } from './exchange.ts';

export const cookie: TagDefinition = defineTag({
  summary: 'Sets a cookie.',
  description: 'It is Secure when the request came over HTTPS, or a proxy says so in X-Forwarded-Proto.',
  example: '<web:cookie name="theme" value="dark" max-age="31536000"/>',
  attributes: {
    name: arg.string('The name of the cookie.'),
    value: arg.string('Any text.'),
    'max-age': arg.number('How many seconds it lasts; 0 deletes it. Otherwise, until the browser closes.').optional(),
    path: arg.string('The paths that it is sent to; by default the whole application.').optional(),
    'http-only': arg.boolean('Whether it is hidden from scripts.').default(true),
    'same-site': arg.choice(['lax', 'strict', 'none'], 'Whether requests from other sites carry it.').default('lax'),
  },
  run({ name, value, path, 'max-age': maxAge, 'http-only': httpOnly, 'same-site': sameSite }, context) {
    exchangeOf(context).setCookie({ name, value, path, maxAge, httpOnly, sameSite });
  },
});

export const redirect: TagDefinition = defineTag({
  summary: 'Sends the client to another location, and ends the request.',
  example: '<web:redirect xcl:if="{ not($web:session/user) }" location="/login.html"/>',
  attributes: {
    location: arg.string('A URL. One that starts with a slash is a path in this application.'),
    status: arg
      .choice(['301', '302', '303', '307', '308'], 'By default 302 after GET and HEAD, and 303 otherwise.')
      .map(Number)
      .optional(),
  },
  run({ location, status }, context) {
    exchangeOf(context).redirect(location, status);
    throw new Exit(0);
  },
});

export const renewSession: TagDefinition = defineTag({
  summary: 'Gives the session a new id, so that the old one is worthless. Use it when a visitor logs in.',
  example: '<web:renew-session/>',
  run: (_, context) => exchangeOf(context).renewSession(),
});
