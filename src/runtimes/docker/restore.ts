import { posix } from 'node:path';
import { buffer } from 'node:stream/consumers';
import type Docker from 'dockerode';
import type { DatabaseSpec } from '../../base/spec.ts';
import type { ContainerPlan } from '../../engines/container.ts';
import type { State } from '../runtime.ts';
import { archiveOf, END_MARK_BYTES, joined, putArchive, wrapped } from './archive.ts';
import { ARRIVAL, parcelOf } from './supervisor.ts';

// Above this, writing the data twice costs more than the engine's slowness with each file.
const LARGEST_PARCEL = 256 * 2 ** 20;

/**
 * Gives captured data to a container that waits for it. Damaged data throws before its end, so the file that starts
 * the server never arrives.
 */
export async function restore(
  container: Docker.Container,
  { dataDirectory = '/', restart }: ContainerPlan,
  spec: DatabaseSpec,
  state: State,
  signal: AbortSignal,
): Promise<void> {
  const parent = posix.dirname(dataDirectory);
  const renewal = restart?.renewal ? [{ ...restart.renewal, mode: 0o644 }] : [];
  const arrival = { path: posix.join(dataDirectory, ARRIVAL), content: '', mode: 0o644 };
  if (!restart?.unpackInside || state.bytes > LARGEST_PARCEL) {
    return putArchive(container, parent, joined(state, archiveOf([...renewal, arrival], parent)), signal);
  }
  const rest = await buffer(archiveOf(renewal, parent));
  const parcel = wrapped(parcelOf(spec), state.bytes - END_MARK_BYTES + rest.length, joined(state, [rest]));
  return putArchive(container, '/', joined(parcel, archiveOf([arrival], '/')), signal);
}
