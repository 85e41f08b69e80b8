import { dirname, join } from 'node:path';

/** A bundle beside the one that the runner started. */
export function bundle(name: 'cli' | 'toolkit' | 'prefetch'): string {
  return join(dirname(process.argv[1] ?? '.'), `${name}.js`);
}
