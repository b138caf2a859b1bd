import { ActiveTagsError, asString, type Param } from '@active-tags/core';
import { didYouMean } from '@active-tags/xml';

/** The params of a built-in filter, as strings. It refuses any that it does not know. */
export function readParams<Key extends string>(
  filter: string,
  params: readonly Param[],
  keys: readonly Key[],
): Partial<Record<Key, string>> {
  const entries = params.map(({ name, value }) => {
    const key = name?.qualified ?? '';
    if (keys.includes(key as Key)) return [key, asString(value)];
    const advice = didYouMean(key, keys) || ` It takes ${keys.join(' and ') || 'none'}.`;
    throw new ActiveTagsError('xcl:filter', `The ${filter} filter has no param "${key}".${advice}`);
  });
  return Object.fromEntries(entries);
}
