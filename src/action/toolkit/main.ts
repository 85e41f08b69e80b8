import { subscribe } from 'node:diagnostics_channel';
import type { IncomingMessage } from 'node:http';
import { messageOf } from '../../base/errors.ts';
import { ENTRY_FILE, type Errand, type News } from './errands.ts';

async function perform(errand: Errand): Promise<string | undefined> {
  if (errand.kind === 'upload') {
    const { default: artifacts } = await import('@actions/artifact');
    const { name, retentionDays } = errand.options;
    await artifacts.uploadArtifact(name, errand.files, errand.root, { retentionDays });
    return name;
  }
  const { restoreCache, saveCache } = await import('@actions/cache');
  const { key, kind } = errand;
  if (kind === 'save') return (await saveCache([ENTRY_FILE], key)) === -1 ? undefined : key;
  // Only a restore key is sure to match as a prefix.
  return restoreCache([ENTRY_FILE], key, [key], { lookupOnly: kind === 'find' });
}

function tell(news: News): void {
  process.send?.(news);
}

subscribe('http.client.response.finish', (message) => {
  const { statusCode = 500 } = (message as { response: IncomingMessage }).response;
  if (statusCode < 300) tell({ kind: 'answered' });
});

// The parent was killed. The process group holds the libraries' tar and zstd too.
process.on('disconnect', () => process.kill(process.platform === 'win32' ? process.pid : -process.pid, 'SIGKILL'));

const news = await perform(JSON.parse(process.argv[2] ?? '')).then(
  (result): News => ({ kind: 'done', result }),
  (error): News => ({ kind: 'failed', why: messageOf(error) }),
);
process.stdout.write('', () => process.send?.(news, () => process.exit()));
