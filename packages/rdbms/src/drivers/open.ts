import { ActiveTagsError, type Context } from '@active-tags/core';
import type { Database, DatabaseOptions } from './database.ts';

const FORMS = 'Write sqlite:PATH, sqlite::memory: or postgres://USER@HOST/DATABASE.';

/** Opens the database at `url`, and loads its driver only now. No message repeats the URL, which may hold a password. */
export async function openDatabase(
  url: string,
  options: DatabaseOptions,
  context: Context,
  base: string | undefined,
): Promise<Database> {
  const scheme = /^([a-z][a-z\d+]*):/i.exec(url)?.[1]?.toLowerCase();
  if (scheme === 'postgres' || scheme === 'postgresql') {
    return (await import('./postgres.ts')).openPostgres(url, options);
  }
  if (scheme === 'sqlite') {
    const uri = locateFile(url.slice('sqlite:'.length), context, base);
    return (await import('./sqlite.ts')).openSqlite(uri, options);
  }
  const found = url ? 'The URL is for neither SQLite nor PostgreSQL.' : 'The URL is empty. Is a property unset?';
  throw new ActiveTagsError('rdbms:url', `${found} ${FORMS}`);
}

/** The `file:` URI of a path, or `undefined` for a database in memory. */
function locateFile(path: string, context: Context, base: string | undefined): string | undefined {
  if (path === ':memory:') return undefined;
  // Other tools disagree on whether sqlite:///a.db is relative.
  if (path === '' || path.startsWith('//')) {
    const message = 'A path must follow "sqlite:" directly, as in sqlite:shop.db or sqlite:/srv/shop.db.';
    throw new ActiveTagsError('rdbms:url', message);
  }
  const uri = context.run.resolver.toFile(context.locate(path, base));
  if (!uri.startsWith('file:')) {
    throw new ActiveTagsError(
      'rdbms:url',
      'SQLite opens only local files. Give a path, which may be relative to the sheet.',
    );
  }
  if (!context.run.resolver.scheme('file')) {
    throw new ActiveTagsError(
      'rdbms:url',
      'This engine can touch no file. Give it the io module, or use sqlite::memory:.',
    );
  }
  return uri;
}
