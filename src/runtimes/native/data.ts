import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { isBrokenPipe } from '../../base/errors.ts';
import type { Home } from './home.ts';
import { startTool } from './tools.ts';

// The system's tar runs as the server's account, so an archive or a link can reach nothing that the server cannot.

/** Writes the data directory of a stopped or paused server to a file, as a tar archive. */
export async function packData(home: Home, file: string, signal: AbortSignal): Promise<void> {
  const tar = startTool(home, ['tar', '-cf', '-', '-C', home.dataDirectory, '.'], signal);
  tar.stdin.end();
  await pipeline(tar.stdout, createWriteStream(file, { mode: 0o600, highWaterMark: 1 << 22 }), { signal });
  await tar.finished;
}

export async function unpackData(home: Home, state: AsyncIterable<Uint8Array>, signal: AbortSignal): Promise<void> {
  // tar stops at the archive's end mark, but damage may show only when the state has been read to its own end.
  const script = 'tar -xf - -C "$0" && cat >/dev/null';
  const tar = startTool(home, ['/bin/sh', '-c', script, home.dataDirectory], signal);
  tar.stdout.resume();
  try {
    await pipeline(state, tar.stdin, { signal });
  } catch (error) {
    if (isBrokenPipe(error)) await tar.finished;
    throw error;
  }
  await tar.finished;
}
