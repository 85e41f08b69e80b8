import { posix } from 'node:path';
import type Docker from 'dockerode';
import { Failure, messageOf, UsageError } from '../../base/errors.ts';
import type { DatabaseSpec } from '../../base/spec.ts';
import type { ContainerPlan } from '../../engines/container.ts';
import { putArchive } from './archive.ts';
import { treeArchive } from './tree-archive.ts';

/** Copies `spec.files` into a container that has not started. */
export async function copyFiles(
  container: Docker.Container,
  { files, name }: DatabaseSpec,
  { dataDirectory }: ContainerPlan,
  signal: AbortSignal,
): Promise<void> {
  const entries = files?.entries ?? [];
  const inData = dataDirectory && entries.find((entry) => `/${entry.name}`.startsWith(`${dataDirectory}/`));
  if (inData) {
    throw new UsageError(`${name}: "files" cannot put /${inData.name} in the server's data directory.`, {
      hint: 'Choose another place, and name it in "command" or "settings".',
    });
  }
  try {
    await putArchive(container, '/', treeArchive(entries), signal);
  } catch (cause) {
    const found = /cannot overwrite directory "(.*?)"/.exec(messageOf(cause))?.[1];
    if (!found) throw cause;
    const folder = posix.resolve('/', found);
    const hint = `To copy a file into it, end the target with a slash: ${folder}/`;
    throw new Failure(`${name}: "files" would replace the folder ${folder} with a file.`, { hint, cause });
  }
}
