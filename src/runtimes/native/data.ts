import { addAbortSignal } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { codeOf } from '../../base/errors.ts';
import type { Home } from './home.ts';
import { startTool } from './tools.ts';

// The system's tar runs as the server's account, so an archive or a link can reach nothing that the server cannot.

/** The data directory of a stopped server, as a tar archive. */
export async function* packData(home: Home, discard: string[], signal: AbortSignal): AsyncIterable<Uint8Array> {
  const exclusions = discard.map((path) => `--exclude=./${path}`);
  const tar = startTool(home, ['tar', '-cf', '-', ...exclusions, '-C', home.dataDirectory, '.'], signal);
  tar.stdin.end();
  yield* addAbortSignal(signal, tar.stdout);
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
    if (['EPIPE', 'ECONNRESET', 'ERR_STREAM_PREMATURE_CLOSE'].includes(codeOf(error) ?? '')) await tar.finished;
    throw error;
  }
  await tar.finished;
}
