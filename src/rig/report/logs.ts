import {
  createReadStream,
  createWriteStream,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { describeError } from '../../base/errors.ts';
import type { Reporter } from '../../base/task.ts';
import { runtimeNamed } from '../../runtimes/index.ts';
import { type Member, memberFile, type Rig } from '../record/record.ts';
import { wholeLines } from './lines.ts';
import { redact } from './redact.ts';

/** Holds logs that are fit to hand on: they have no passwords. Its name cannot be that of a folder of the user's. */
export function logsDirectory(stateDirectory: string): string {
  return join(stateDirectory, 'dbrig-logs');
}

const keptLog = ({ directory }: Rig, { spec }: Member): string => join(logsDirectory(directory), `${spec.name}.log`);

async function* redacted(log: AsyncIterable<Uint8Array>, { members }: Rig): AsyncIterable<string> {
  for await (const piece of wholeLines(log)) yield redact(piece, members);
}

/** The log of a member's server in whole lines, or what was kept of it if the server is gone. */
export async function serverLog(rig: Rig, member: Member): Promise<AsyncIterable<string> | undefined> {
  const log = await (await runtimeNamed(member.runtime)).log(member.id);
  if (log) return redacted(log, rig);
  return existsSync(keptLog(rig, member)) ? wholeLines(createReadStream(keptLog(rig, member))) : undefined;
}

async function keepMember(rig: Rig, member: Member): Promise<void> {
  const write = (suffix: string, text: string): void =>
    writeFileSync(join(logsDirectory(rig.directory), `${member.spec.name}${suffix}`), text);
  const setup = memberFile(rig.directory, member, 'setup');
  if (existsSync(setup)) write('.setup.log', redact(readFileSync(setup, 'utf8'), rig.members));
  const runtime = await runtimeNamed(member.runtime);
  const [log, condition] = await Promise.all([runtime.log(member.id), runtime.condition(member.id)]);
  if (condition) write('.state.json', `${JSON.stringify({ image: member.spec.image, ...condition }, null, 2)}\n`);
  if (log) await pipeline(redacted(log, rig), createWriteStream(keptLog(rig, member)));
}

/** Writes each database's logs, and returns every file. Those of a server that is gone by now stay as they are. */
export async function keepLogs(rig: Rig, reporter: Reporter): Promise<string[]> {
  const directory = logsDirectory(rig.directory);
  mkdirSync(directory, { recursive: true, mode: 0o700 });
  await Promise.all(
    rig.members.map((member) =>
      keepMember(rig, member).catch((error) =>
        reporter.warn(`Could not keep the log of ${member.spec.name}: ${describeError(error)}`),
      ),
    ),
  );
  return readdirSync(directory).map((name) => join(directory, name));
}
