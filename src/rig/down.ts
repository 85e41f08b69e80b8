import { rmSync } from 'node:fs';
import { describeError, Failure } from '../base/errors.ts';
import type { Reporter } from '../base/task.ts';
import { runtimeNamed } from '../runtimes/index.ts';
import { launcherDirectory } from './connect/launcher.ts';
import { removeIfEmpty } from './record/directories.ts';
import { MEMBER_FILES, memberFile, type Rig, recordFile } from './record/record.ts';

/** Tries every server before it fails for any. */
export async function removeServers({ members, network }: Rig): Promise<void> {
  const problems = await Promise.all(
    members.map(async ({ runtime, id, spec }) => {
      try {
        await (await runtimeNamed(runtime)).remove(id);
        return [];
      } catch (error) {
        return [`Could not remove ${spec.name}: ${describeError(error)}`];
      }
    }),
  );
  if (problems.flat().length > 0) throw new Failure(problems.flat().join('\n'));
  if (network) await (await runtimeNamed('docker')).removeNetwork?.(network);
}

/** Deletes the record and what lies beside it, but not the logs that were kept. */
export function forget({ directory, members }: Rig): void {
  for (const member of members) {
    for (const kind of MEMBER_FILES) rmSync(memberFile(directory, member, kind), { force: true });
  }
  rmSync(launcherDirectory(directory), { recursive: true, force: true });
  rmSync(recordFile(directory), { force: true });
  removeIfEmpty(directory);
}

/** Removes the servers and their record. If one cannot be removed, the record stays for another try. */
export async function down(rig: Rig, reporter: Reporter): Promise<void> {
  await removeServers(rig);
  forget(rig);
  reporter.info(`Removed ${rig.members.map(({ spec }) => spec.name).join(', ')}.`);
}
