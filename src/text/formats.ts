import { closeSync, openSync, readSync } from 'node:fs';
import { basename } from 'node:path';
import { Failure } from '../base/errors.ts';

export const HEAD_BYTES = 2048;

/** The dumps that are known by their first bytes, as Latin-1, or by their names. */
const FORMATS = {
  'an archive from pg_dump': { start: /^PGDMP|^toc\.dat\0/ },
  'an archive from mongodump': { start: /^\x6d\xe2\x99\x81/ },
  'a collection from mongodump': { name: /\.bson(\.gz)?$/ },
  'a Redis snapshot': { start: /^(REDIS|VALKEY)\d{3}/ },
  'a dump of MySQL Shell': { name: /^@\.done\.json$/ },
  'an xbstream backup': { start: /^XBSTCK01/ },
  'a backup from pg_basebackup': { start: /^backup_label\0/ },
  'a backup of SQL Server': { start: /^TAPE\0|^MSSQLBAK/ },
  'a dump in a kind of archive that dbrig does not unpack': {
    name: /\.(sql|dump)\.(bz2|zip|7z|lz4|rar|br|tar|tar\.gz|tgz)$/i,
  },
} satisfies Record<string, { start?: RegExp; name?: RegExp }>;

export type Format = keyof typeof FORMATS;

/** `head` is the start of the file's content. */
export function formatOf(file: string, head: Buffer): Format | undefined {
  const start = head.toString('latin1', 0, 16);
  const formats: [string, { start?: RegExp; name?: RegExp }][] = Object.entries(FORMATS);
  return formats.find(([, format]) => format.start?.test(start) || format.name?.test(basename(file)))?.[0] as
    | Format
    | undefined;
}

/** A file's first bytes as they are stored. A file that cannot be read has none, and fails when it is read in earnest. */
export function storedHead(file: string): Buffer {
  const head = Buffer.alloc(HEAD_BYTES);
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, 'r');
    return head.subarray(0, readSync(descriptor, head));
  } catch {
    return head.subarray(0, 0);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

export function unloadable(file: string, format: string): Failure {
  return new Failure(`This is ${format}, which this database cannot load.`, {
    place: { file },
    hint: 'Unpack it, or restore it with its own tool through `migrate-command`.',
  });
}
