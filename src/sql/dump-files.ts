import { readdirSync } from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import { formatOf, storedHead } from '../text/formats.ts';

/** It stands for the folder that `pg_dump -Fd` wrote. */
export const TABLE_OF_CONTENTS = 'toc.dat';

const DUMP_ENDING = /\.(dump|dmp|backup|pgdump|pgsql|tar|archive)\.(gz|xz|zst)$|\.tgz$/i;
const TEXT_DUMP = /^-- (PostgreSQL database (cluster )?dump|(MySQL|MariaDB) dump)/m;
/** Editors and people leave these beside the real file. */
const SPARE_COPY = /(\.(bak|old|orig|disabled|txt|md)|~)$/i;

/** For a file whose name does not say that it is SQL: whether it is a dump, of a kind that loads or of another. */
export function isDumpFile(file: string): boolean {
  const head = storedHead(file);
  return (
    formatOf(file, head) !== undefined ||
    DUMP_ENDING.test(file) ||
    (TEXT_DUMP.test(head.toString('latin1', 0, 200)) && !SPARE_COPY.test(file))
  );
}

/** Without the files that a table of contents stands for. */
export function withoutMembers(files: string[]): string[] {
  const folders = files.filter((file) => basename(file) === TABLE_OF_CONTENTS).map((file) => dirname(file) + sep);
  return files.filter(
    (file) => basename(file) === TABLE_OF_CONTENTS || !folders.some((folder) => file.startsWith(folder)),
  );
}

/** The files that loading this one reads. */
export function withMembers(file: string): string[] {
  const folder = dirname(file);
  return basename(file) === TABLE_OF_CONTENTS
    ? readdirSync(folder)
        .filter((name) => /\.(dat|toc)\b/.test(name))
        .sort()
        .map((name) => join(folder, name))
    : [file];
}
