import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './needs.ts';

/** The text of a file of this repository. */
export const ownFile = (...path: string[]) => readFileSync(join(ROOT, ...path), 'utf8');
