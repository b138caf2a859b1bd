import type { Mapping } from '../language/service.ts';
import { isHiddenGroup } from './paths.ts';
import { INDEX_FILE } from './static-files.ts';

/** A mapping that fits. The path that it matched is `match.input`. */
export interface Route {
  readonly mapping: Mapping;
  readonly match: RegExpExecArray;
}

/** The mappings to try, in order: all but the last have a guard that may turn the request down. */
export function findRoutes(mappings: readonly Mapping[], method: string, path: string): Route[] {
  const routes: Route[] = [];
  for (const tried of path.endsWith('/') ? [path, path + INDEX_FILE] : [path]) {
    for (const mapping of mappings) {
      const match = mapping.methods?.has(method) === false ? null : mapping.pattern.exec(tried);
      if (!match || match.some(isHiddenGroup)) continue;
      routes.push({ mapping, match });
      if (!mapping.isGuarded) return routes;
    }
  }
  return routes;
}
