import { delimiter, join } from 'node:path';
import { BENCH } from './bench.ts';

/** The bench's versions of npm. `path` is a PATH on which each comes first. */
export const NPMS = [10, 11, 12].map((major) => {
  const folder = join(BENCH, `npm-${major}`, 'bin');
  return { major, program: join(folder, 'npm'), path: [folder, process.env.PATH].join(delimiter) };
});
