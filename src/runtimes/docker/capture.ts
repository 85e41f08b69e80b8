import { addAbortSignal, type Readable } from 'node:stream';
import type Docker from 'dockerode';
import { Failure } from '../../base/errors.ts';
import type { Server } from '../runtime.ts';
import { SIGNALS, STOPPED } from './supervisor.ts';

const ANNOUNCEMENT = new RegExp(`${STOPPED} (\\d+)\\.`);

/** Resolves to the exit status of the server. */
async function stopServer(container: Docker.Container, signal: AbortSignal): Promise<number> {
  const output = addAbortSignal(
    signal,
    (await container.attach({ stream: true, stdout: true, abortSignal: signal })) as unknown as Readable,
  );
  try {
    await container.kill({ signal: SIGNALS.stop, abortSignal: signal });
    let recent = '';
    for await (const chunk of output) {
      recent = recent.slice(-200) + chunk.toString('latin1');
      const status = ANNOUNCEMENT.exec(recent)?.[1];
      if (status) return Number(status);
    }
    throw new Failure('The container ended while its server was shutting down.');
  } finally {
    output.destroy();
  }
}

/** For a container whose first process is the capturing script. */
export function captureOf(container: Docker.Container, dataDirectory: string): Server['capture'] {
  return async (keep, { signal }) => {
    const status = await stopServer(container, signal);
    let archive: Readable | undefined;
    try {
      if (status !== 0) throw new Failure(`The server did not shut down cleanly (status ${status}).`);
      archive = (await container.getArchive({ path: dataDirectory, abortSignal: signal })) as Readable;
      await keep(archive);
    } finally {
      archive?.destroy();
      if (!signal.aborted) await container.kill({ signal: SIGNALS.resume, abortSignal: signal });
    }
  };
}
