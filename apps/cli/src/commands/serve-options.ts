import type { ServeOptions } from '@active-tags/web/server';
import { usageError } from '../arguments.ts';
import type { Invocation, Option } from '../command.ts';

export const SERVE_OPTIONS: Readonly<Record<string, Option>> = {
  sheet: { value: 'FILE', summary: 'The sheet; by default WEB-INF/active-sheet.web, or the only .web file there.' },
  port: { value: 'N', summary: 'The port: 8080. With 0, any free one.' },
  host: { value: 'H', summary: 'The address to listen on: 127.0.0.1.' },
  workers: { value: 'N', summary: 'How many processes answer requests: 1.' },
  watch: { summary: 'Reload the sheet and its stylesheets when they are edited.' },
  define: { short: 'D', value: 'name=value', summary: 'Add to $sys:env; may be repeated.' },
  'body-limit': { value: 'SIZE', summary: 'The largest request body, in bytes or with kB, MB or GB: 10MB.' },
  timeout: { value: 'SECONDS', summary: 'How long a mapping may make no progress: 60.' },
  'session-store': { value: 'URL', summary: 'Keep sessions in Redis (redis://…); also REFLEX_SESSION_STORE.' },
  'session-timeout': { value: 'SECONDS', summary: 'How long a session lasts without a request: 1800.' },
  'session-cookie': { value: 'NAME', summary: "The name of the session's cookie: session." },
  'trust-proxy': { summary: "Log the client's address from X-Forwarded-For." },
  'no-access-log': { summary: 'Do not print a line for each request.' },
};

export function readServeOptions(invocation: Invocation): Omit<ServeOptions, 'engine'> {
  function read(option: string, needed: string, convert: (text: string) => number | undefined): number | undefined {
    const text = invocation.get(option);
    const number = text === undefined ? undefined : convert(text);
    if (text !== undefined && number === undefined) throw usageError(`--${option} needs ${needed}, not "${text}".`);
    return number;
  }
  const whole = (option: string, least: number, most: number) =>
    read(option, `a whole number from ${least} to ${most}`, (text) =>
      /^\d+$/.test(text) && Number(text) >= least && Number(text) <= most ? Number(text) : undefined,
    );
  const seconds = (option: string) =>
    read(option, 'a number of seconds above 0', (text) => (/^\d*\.?\d+$/.test(text) && Number(text)) || undefined);
  return {
    root: invocation.operands[0] as string,
    sheet: invocation.get('sheet'),
    host: invocation.get('host') || undefined,
    port: whole('port', 0, 65_535),
    workers: whole('workers', 1, 256),
    bodyLimit: read('body-limit', 'a size such as 500kB or 10MB', toBytes),
    timeout: seconds('timeout'),
    sessionStore: invocation.get('session-store') ?? (process.env.REFLEX_SESSION_STORE || undefined),
    sessionTimeout: seconds('session-timeout'),
    sessionCookie: invocation.get('session-cookie'),
    trustProxy: invocation.has('trust-proxy'),
    keepLastGood: invocation.has('watch'),
  };
}

function toBytes(text: string): number | undefined {
  const [, digits, unit = ''] = /^(\d*\.?\d+) *(?:([kmg])i?)?b?$/i.exec(text) ?? [];
  return Math.floor(Number(digits) * 1024 ** ['', 'k', 'm', 'g'].indexOf(unit.toLowerCase())) || undefined;
}
