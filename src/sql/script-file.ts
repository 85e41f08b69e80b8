import { statSync } from 'node:fs';
import type { ReadingOptions } from '../base/spec.ts';
import type { Task } from '../base/task.ts';
import { readHead, readOrdinaryFile, readText } from '../text/read.ts';
import type { Dialect } from './dialect.ts';
import { nestedSession } from './nested.ts';
import { runScript } from './run.ts';
import type { SqlSession } from './session.ts';
import type { Script } from './split.ts';

export function isSqlFile(file: string): boolean {
  return /\.sql(?:\.(?:gz|xz|zst))?$/i.test(file);
}

/** A file as a script. Bytes that are not UTF-8 are left for the session to judge, since a dump may need them. */
export async function openScript(dialect: Dialect, file: string, { encoding }: ReadingOptions): Promise<Script> {
  const ordinary = readOrdinaryFile(file);
  if (ordinary !== undefined) return { file, chunks: [ordinary], keepsBytes: () => true };
  const declaresItself = encoding !== undefined && dialect.binaryDump?.test(await readHead(file));
  let keepsBytes = false;
  const chunks = readText(file, {
    encoding: declaresItself ? undefined : encoding,
    keepBytes({ certain }) {
      keepsBytes = !certain;
      return keepsBytes;
    },
  });
  return { file, chunks, keepsBytes: () => keepsBytes };
}

/**
 * Runs one file. If the session is in a transaction, the file's own BEGIN and COMMIT do not end it.
 * Call `session.reset()` before anything else uses the session.
 */
export async function runScriptFile(
  session: SqlSession,
  file: string,
  reading: ReadingOptions,
  task: Task,
): Promise<void> {
  if (statSync(file, { throwIfNoEntry: false })?.size === 0) task.reporter.warn('This file is empty.', { file });
  if (await session.loadDump?.(file)) return;
  const script = await openScript(session.dialect, file, reading);
  await runScript(session.inTransaction() ? nestedSession(session) : session, script, task);
}
