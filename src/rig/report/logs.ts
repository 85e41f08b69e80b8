import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeError } from '../../base/errors.ts';
import type { Reporter } from '../../base/task.ts';
import { runtimeNamed } from '../../runtimes/index.ts';
import { type Member, memberFile, type Rig } from '../record/record.ts';
import { adviceOnSpace, verdictOn } from './diagnosis.ts';
import { redact } from './redact.ts';

/** Holds logs that are fit to hand on: they have no passwords. Its name cannot be that of a folder of the user's. */
export function logsDirectory(stateDirectory: string): string {
  return join(stateDirectory, 'dbrig-logs');
}

/** The log of a member's server, or what was kept of it if the server is gone. */
export async function serverLog(rig: Rig, member: Member): Promise<string | undefined> {
  const log = await (await runtimeNamed(member.runtime)).log(member.id);
  if (log !== undefined) return redact(log, rig.members);
  const kept = join(logsDirectory(rig.directory), `${member.spec.name}.log`);
  return existsSync(kept) ? readFileSync(kept, 'utf8') : undefined;
}

async function keepMember(rig: Rig, member: Member, reporter: Reporter): Promise<void> {
  const write = (suffix: string, text: string): void =>
    writeFileSync(join(logsDirectory(rig.directory), `${member.spec.name}${suffix}`), text);
  const setup = memberFile(rig.directory, member, 'setup');
  if (existsSync(setup)) write('.setup.log', redact(readFileSync(setup, 'utf8'), rig.members));
  const runtime = await runtimeNamed(member.runtime);
  const [log, condition] = await Promise.all([serverLog(rig, member), runtime.condition(member.id)]);
  if (log !== undefined) write('.log', log);
  if (condition) write('.state.json', `${JSON.stringify({ image: member.spec.image, ...condition }, null, 2)}\n`);
  // Tests that fail for one of these reasons say only that a connection was lost.
  const findings = [condition && verdictOn(member, condition, log ?? ''), adviceOnSpace(member, log ?? '')].filter(
    Boolean,
  );
  if (rig.ready && findings.length > 0)
    reporter.warn(`${member.spec.name} had trouble after its start. ${findings.join(' ')}`);
}

/** Writes each database's logs, and returns every file. Those of a server that is gone by now stay as they are. */
export async function keepLogs(rig: Rig, reporter: Reporter): Promise<string[]> {
  const directory = logsDirectory(rig.directory);
  mkdirSync(directory, { recursive: true, mode: 0o700 });
  await Promise.all(
    rig.members.map((member) =>
      keepMember(rig, member, reporter).catch((error) =>
        reporter.warn(`Could not keep the log of ${member.spec.name}: ${describeError(error)}`),
      ),
    ),
  );
  return readdirSync(directory).map((name) => join(directory, name));
}
