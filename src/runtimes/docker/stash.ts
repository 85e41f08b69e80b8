import { posix } from 'node:path';
import { addAbortSignal, type Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type Docker from 'dockerode';
import { extract } from 'tar-stream';
import { Failure } from '../../base/errors.ts';
import type { DatabaseSpec } from '../../base/spec.ts';
import type { ContainerPlan } from '../../engines/container.ts';
import type { Server, Stash } from '../runtime.ts';
import { statusOf } from './client.ts';
import { ANNOUNCEMENT, ARRIVAL, SIGNALS, scratchOf } from './supervisor.ts';

const OUTCOME = new RegExp(`${ANNOUNCEMENT} (\\d+), with status (\\d+) and scripts (\\d)\\.`);

async function outcomeIn(output: Readable): Promise<string[]> {
  let recent = '';
  for await (const chunk of output) {
    recent = recent.slice(-200) + chunk.toString('latin1');
    const outcome = OUTCOME.exec(recent);
    if (outcome) return outcome.slice(1);
  }
  throw new Failure('The container ended while its data was being copied.');
}

/** For a container whose first process is the supervisor. */
export function stasher(container: Docker.Container, plan: ContainerPlan, spec: DatabaseSpec): Server['stash'] {
  const { dataDirectory = '/', restart } = plan;
  const renewal = restart?.renewal ? [posix.relative(dataDirectory, restart.renewal.path)] : [];
  const discard = [ARRIVAL, ...renewal, ...(restart?.discard ?? [])];
  return async (patience, { signal }) => {
    const attached = await container.attach({ stream: true, stdout: true, abortSignal: signal });
    const output = addAbortSignal(signal, attached as unknown as Readable);
    const send = (name: string): Promise<unknown> => container.kill({ signal: name, abortSignal: signal });
    const timer = setInterval(() => send(SIGNALS.abandon).catch(() => {}), patience);
    try {
      const [[number, status, scripts]] = await Promise.all([outcomeIn(output), send(SIGNALS.stash)]);
      if (status !== '0') throw new Failure(`Stopping the server or copying its data ended with status ${status}.`);
      const scripted = scripts === '1' || Boolean(spec.build || spec.files);
      return { path: `${scratchOf(spec)}-${number}/${posix.basename(dataDirectory)}`, discard, scripted };
    } finally {
      clearInterval(timer);
      output.destroy();
    }
  };
}

/** The content of an archive's only file. */
async function* unwrapped(archive: Readable): AsyncIterable<Uint8Array> {
  const entries = extract();
  pipeline(archive, entries).catch(() => {});
  for await (const entry of entries) yield* entry as AsyncIterable<Uint8Array>;
}

/** The supervisor leaves an archive where the image has tar, and otherwise a copy of the folder. */
export async function readStash(
  container: Docker.Container,
  { path }: Stash,
  signal: AbortSignal,
): Promise<AsyncIterable<Uint8Array>> {
  const read = async (name: string): Promise<Readable> =>
    addAbortSignal(signal, (await container.getArchive({ path: name, abortSignal: signal })) as Readable);
  try {
    return unwrapped(await read(posix.join(path, '../data.tar')));
  } catch (error) {
    if (statusOf(error) !== 404) throw error;
    return read(path);
  }
}
