import { ActiveTagsError, type Scheme } from '@active-tags/xml';
import { DEFAULT_TIMEOUT_SECONDS, exchange } from './exchange.ts';

const CODES: Readonly<Record<number, string>> = {
  401: 'io:denied',
  403: 'io:denied',
  404: 'io:not-found',
  410: 'io:not-found',
};

export const httpScheme: Scheme = {
  summary: `Reads with GET and follows redirects. An error status, or ${DEFAULT_TIMEOUT_SECONDS} seconds of silence, is an error.`,
  isLocal: false,
  async open(uri, { signal }) {
    const { response, input, cancel } = await exchange(uri, { signal });
    if (response.ok) return input;
    cancel();
    const status = `${response.status} ${response.statusText}`.trim();
    throw new ActiveTagsError(
      CODES[response.status] ?? 'io:status',
      `${response.url} answered with the status ${status}.`,
    );
  },
};
