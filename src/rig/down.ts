import { rmSync } from 'node:fs';
import { describeError, Failure } from '../base/errors.ts';
import type { Reporter } from '../base/task.ts';
import { runtimeNamed } from '../runtimes/index.ts';
import { MEMBER_FILES, memberFile, type Rig, recordFile } from './record.ts';

/** Tries every server before it fails for any. */
export async function removeServers({ members }: Rig): Promise<void> {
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
}

/** Removes the servers and their record. If one cannot be removed, the record stays for another try. */
export async function down(rig: Rig, reporter: Reporter): Promise<void> {
  await removeServers(rig);
  for (const member of rig.members) {
    for (const kind of MEMBER_FILES) rmSync(memberFile(rig.directory, member, kind), { force: true });
  }
  rmSync(recordFile(rig.directory), { force: true });
  reporter.info(`Removed ${rig.members.map(({ spec }) => spec.name).join(', ')}.`);
}
