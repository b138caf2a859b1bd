// The stored form of a session. Every later release must read every version: see docs/deploying.md.
import { ActiveTagsError, createElement, parse, serialize, type TreeNode } from '@active-tags/xml';

const VERSION = 1;
const MAX_BYTES = 1024 * 1024;

export function emptySession(): TreeNode {
  return createElement('session');
}

export function toRecord(session: TreeNode): string {
  const record = JSON.stringify({ version: VERSION, xml: serialize(session) });
  if (Buffer.byteLength(record) <= MAX_BYTES) return record;
  const message = `The session is larger than ${MAX_BYTES} bytes. Keep large data in a file or a database.`;
  throw new ActiveTagsError('web:session-too-large', message);
}

export function fromRecord(record: string): TreeNode {
  try {
    const { version, xml } = JSON.parse(record);
    if (version !== VERSION) throw new Error(`it has format version ${version}, and this release reads ${VERSION}`);
    const session = parse(xml).documentElement as TreeNode;
    session.remove();
    return session;
  } catch (cause) {
    const message = `A stored session was left as it is, and the visitor gets a new one: ${(cause as Error).message}.`;
    throw new ActiveTagsError('web:session-store', message, { cause });
  }
}
