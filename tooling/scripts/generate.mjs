// Rewrites every file that is made from the code.
import './build.mjs';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { GENERATED_FOLDERS, generate } from '../packaging/generated.mjs';
import { root } from './workspace.mjs';

for (const folder of GENERATED_FOLDERS) rmSync(join(root, folder), { recursive: true, force: true });
generate(root);
