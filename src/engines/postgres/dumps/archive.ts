import { randomBytes } from 'node:crypto';
import { basename } from 'node:path';
import { type Execution, NoSuchCommand, type Outcome } from '../../../base/database.ts';
import { Failure } from '../../../base/errors.ts';
import { TABLE_OF_CONTENTS, withMembers } from '../../../sql/dump-files.ts';
import type { Loading } from '../../../sql/session.ts';
import type { Script } from '../../../sql/split.ts';
import { readBytes } from '../../../text/bytes.ts';
import { decodeKeepingBytes } from '../../../text/raw-bytes.ts';
import { onHost } from '../../host.ts';
import { tarOf } from '../../tar-of.ts';

const RESTORE = 'read -r PGPASSWORD; export PGPASSWORD; exec pg_restore "$@"';
const NOT_FOUND = 127;

function explain({ status, stderr }: Outcome, file: string): Failure {
  const place = { file };
  if (status === NOT_FOUND) {
    const hint = 'Use an image that has it, install the client tools, or dump as SQL.';
    return new Failure('This is an archive from pg_dump, and there is no pg_restore to read it.', { place, hint });
  }
  const hint = /unsupported version/.test(stderr)
    ? "The server's pg_restore is too old for this archive. Use an image as new as the pg_dump that made it, or dump as SQL."
    : /end of file|could not (read|find|open|uncompress)|corrupt|too short/.test(stderr)
      ? 'The archive is cut short or damaged. Make or fetch it again.'
      : undefined;
  return new Failure(stderr.trim(), { place, hint });
}

/** The server's own pg_restore writes the schema as SQL, which `run` loads as any dump, and sends the rows itself. */
export async function restoreArchive(
  { file, database, task }: Loading,
  run: (script: Script) => Promise<void>,
): Promise<void> {
  const { admin } = database;
  const execute = database.execute ?? onHost;
  const copy = `/tmp/dbrig-dump-${randomBytes(6).toString('hex')}`;

  async function shell(program: string, words: string[], input: Execution['input']): Promise<string> {
    const outcome = await execute(['sh', '-c', program, 'sh', ...words], {
      signal: task.signal,
      input,
      wholeOutput: true,
    }).catch((error) => {
      if (!(error instanceof NoSuchCommand)) throw error;
      return { status: NOT_FOUND, stdout: '', stderr: '' };
    });
    if (outcome.status !== 0) throw explain(outcome, file);
    return outcome.stdout;
  }
  const restore = (...options: string[]): Promise<string> =>
    shell(RESTORE, [...options, copy], [`${admin.password}\n`]);
  async function runSection(section: string): Promise<void> {
    // The text is in the dump's encoding.
    const text = await restore(`--section=${section}`, `--file=${copy}.sql`).then(() =>
      shell('base64 <"$1"', [`${copy}.sql`], undefined),
    );
    await run({
      chunks: [decodeKeepingBytes(Buffer.from(text, 'base64'))],
      keepsBytes: () => true,
      keepsLineEnds: true,
    }).catch((cause) => {
      throw cause instanceof Failure && !cause.place
        ? new Failure(cause.message, { place: { file }, hint: cause.hint, cause })
        : cause;
    });
  }

  try {
    if (basename(file) === TABLE_OF_CONTENTS)
      await shell('mkdir -m 700 "$1" && tar -xf - -C "$1"', [copy], tarOf(withMembers(file)));
    else await shell('umask 077 && cat >"$1"', [copy], readBytes(file));
    await runSection('pre-data');
    const address = database.execute ? [] : [`--host=${admin.host}`, `--port=${admin.port}`];
    const target = [
      ...address,
      `--username=${admin.username}`,
      `--dbname=dbname='${admin.database.replace(/['\\]/g, '\\$&')}'`,
    ];
    await restore('--section=data', '--exit-on-error', '--no-password', ...target);
    await runSection('post-data');
  } finally {
    await execute(['rm', '-rf', copy, `${copy}.sql`], { signal: AbortSignal.timeout(10_000) }).catch(() => {});
  }
}
