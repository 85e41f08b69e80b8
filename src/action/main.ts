import { cacheAccess } from './cache-access.ts';
import { openToolkit } from './toolkit/run.ts';

const toolkit = openToolkit();
// The cache client takes as long to load as all the rest, so the two load side by side.
if (cacheAccess(process.env).readable && process.env['INPUT_CACHE-STATE'] !== 'false') toolkit.standBy();
try {
  const { start } = await import('./start.ts');
  await start(toolkit);
} finally {
  toolkit.close();
}
