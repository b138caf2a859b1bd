import { ActiveTagsError } from '@active-tags/xml';

/** Reads what a stylesheet names as browsers did: from the page's own origin only, and blocking the page meanwhile. */
export function readSameOrigin(uri: string): string {
  if (new URL(uri).origin !== globalThis.location?.origin) {
    throw new ActiveTagsError('xml:external', `${uri} was not loaded, since it is not from the origin of the page.`);
  }
  const request = new XMLHttpRequest();
  request.open('GET', uri, false);
  // So that the encoding in the XML declaration counts.
  request.overrideMimeType('application/xml');
  request.send();
  if (request.status !== 200) throw new Error(`status ${request.status}`);
  return request.responseText;
}
