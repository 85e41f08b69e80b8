import { subscribe } from 'node:diagnostics_channel';
import type { IncomingMessage } from 'node:http';
import { basename } from 'node:path';
import { messageOf } from '../../base/errors.ts';
import { ENTRY_FILE, type Errand, type News, type Order } from './errands.ts';
import { adaptTar } from './tar.ts';

async function perform(errand: Errand): Promise<string | undefined> {
  if (errand.kind === 'upload') {
    // The bundle leaves this out of the libraries, because it is slow to load. See scripts/bundle.js.
    if (Object.keys(process.env).some((name) => /^https?_proxy$/i.test(name))) {
      Object.assign(globalThis, { dbrigUndici: (await import('undici')).default });
    }
    const { default: artifacts } = await import('@actions/artifact');
    const { name, retentionDays } = errand.options;
    await artifacts.uploadArtifact(name, errand.files, errand.root, { retentionDays });
    return name;
  }
  if (errand.kind !== 'find') adaptTar();
  const { restoreCache, saveCache } = await import('@actions/cache');
  if (errand.kind === 'save') return (await saveCache([ENTRY_FILE], errand.key)) === -1 ? undefined : errand.key;
  const { keys, kind } = errand;
  // Only a restore key is sure to match as a prefix.
  return restoreCache([ENTRY_FILE], keys[0] ?? '', keys, { lookupOnly: kind === 'find' });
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

// On the one channel, the libraries' complaints arrive whole and before the outcome that they explain.
process.stdout.write = (text: string | Uint8Array): boolean => {
  tell({ kind: 'wrote', text: Buffer.from(text).toString().trim() });
  return true;
};

process.on('message', async ({ errand, workspace }: Order) => {
  const home = process.cwd();
  try {
    process.chdir(workspace);
    // Both go into tar's command line unquoted, so they are relative. They hold from any sibling of the workspace.
    Object.assign(process.env, { GITHUB_WORKSPACE: `../${basename(workspace)}`, RUNNER_TEMP: '..' });
    const result = await perform(errand).finally(() => process.chdir(home));
    tell({ kind: 'done', result });
  } catch (error) {
    tell({ kind: 'failed', why: messageOf(error) });
  }
});

if (process.argv.includes('--stand-by')) await import('@actions/cache');
