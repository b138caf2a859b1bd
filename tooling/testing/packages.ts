import { join } from 'node:path';
import { publishedPackages, root } from '../scripts/workspace.mjs';

/** Every published package. */
export function packageFolders() {
  return publishedPackages().map(({ folder, manifest }) => ({
    name: manifest.name as string,
    path: join(root, folder),
    manifest,
  }));
}
