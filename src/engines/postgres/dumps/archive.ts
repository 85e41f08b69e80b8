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

// Versions differ in how they are told to write to the standard output.
const AS_TEXT = `text=$(mktemp) && trap 'rm "$text"' EXIT && pg_restore --file="$text" "$@" && cat "$text"`;
// A compressed file's checksum comes after all that pg_restore reads.
const ROWS = 'read -r PGPASSWORD; export PGPASSWORD; pg_restore "$@" && cat >/dev/null';
const NOT_FOUND = 127;
/** From 17, the rows' section also makes large objects and gives them their owners and grants. */
const MAKES_LARGE_OBJECTS = /^\d+; \d+ \d+ BLOB METADATA /;
const DESCRIBES_LARGE_OBJECTS = /^\d+; \d+ \d+ (?:BLOB METADATA |[A-Z ]+ - LARGE OBJECTS? )/;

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

/**
 * The server's own pg_restore writes the schema as SQL, which `run` loads as any dump, and sends the rows itself. A file
 * is streamed to it for each of these, since the schema is at its head. A folder is copied first.
 */
export async function restoreArchive(
  { file, database, task }: Loading,
  run: (script: Script) => Promise<void>,
): Promise<void> {
  const { admin } = database;
  const execute = database.execute ?? onHost;
  const scratch = `/tmp/dbrig-dump-${randomBytes(6).toString('hex')}`;
  const [copy, list] = [basename(file) === TABLE_OF_CONTENTS ? [scratch] : [], `${scratch}.list`];
  const leftovers = [...copy];

  async function shell(program: string, words: string[], input: Execution['input']): Promise<Buffer> {
    const output: Buffer[] = [];
    const onOutput = (chunk: Buffer): void => void output.push(chunk);
    const how = { signal: task.signal, input, onOutput };
    const outcome = await execute(['sh', '-c', program, 'sh', ...words], how).catch((error) => {
      if (!(error instanceof NoSuchCommand)) throw error;
      return { status: NOT_FOUND, stdout: '', stderr: '' };
    });
    if (outcome.status !== 0)
      throw explain({ ...outcome, stderr: outcome.stderr || String(Buffer.concat(output)) }, file);
    return Buffer.concat(output);
  }
  async function* archiveAfter(...lines: string[]): AsyncIterable<string | Buffer> {
    yield* lines;
    if (copy.length === 0) yield* readBytes(file);
  }
  const textOf = (...options: string[]): Promise<Buffer> => shell(AS_TEXT, [...options, ...copy], archiveAfter());
  async function only(entries: string[]): Promise<string> {
    leftovers.push(list);
    await shell('cat >"$1"', [list], [Buffer.from(entries.join('\n'), 'latin1')]);
    return `--use-list=${list}`;
  }
  async function runText(bytes: Buffer): Promise<void> {
    // The text is in the dump's encoding.
    await run({ chunks: [decodeKeepingBytes(bytes)], keepsBytes: () => true, keepsLineEnds: true }).catch((cause) => {
      throw cause instanceof Failure && !cause.place
        ? new Failure(cause.message, { place: { file }, hint: cause.hint, cause })
        : cause;
    });
  }

  try {
    if (copy.length > 0) await shell('mkdir -m 700 "$1" && tar -xf - -C "$1"', copy, tarOf(withMembers(file)));
    const [before, after, contents] = await Promise.all([
      textOf('--section=pre-data'),
      textOf('--section=post-data'),
      textOf('--list'),
    ]);
    await runText(before);
    const entries = contents.toString('latin1').split('\n');
    const chosen = ['--section=data'];
    if (entries.some((entry) => MAKES_LARGE_OBJECTS.test(entry))) {
      await runText(await textOf(await only(entries.filter((entry) => DESCRIBES_LARGE_OBJECTS.test(entry)))));
      chosen.push(await only(entries.filter((entry) => !DESCRIBES_LARGE_OBJECTS.test(entry))));
    }
    const address = database.execute ? [] : [`--host=${admin.host}`, `--port=${admin.port}`];
    const target = [
      ...address,
      `--username=${admin.username}`,
      `--dbname=dbname='${admin.database.replace(/['\\]/g, '\\$&')}'`,
    ];
    const options = [...chosen, '--exit-on-error', '--no-password', ...target, ...copy];
    await shell(ROWS, options, archiveAfter(`${admin.password}\n`));
    await runText(after);
  } finally {
    if (leftovers.length > 0)
      await execute(['rm', '-rf', ...leftovers], { signal: AbortSignal.timeout(10_000) }).catch(() => {});
  }
}
