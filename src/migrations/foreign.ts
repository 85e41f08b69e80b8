import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { Failure, type Place } from '../base/errors.ts';
import { filesBelow } from '../base/files.ts';
import { countLines } from '../text/lines.ts';
import { readHead } from '../text/read.ts';
import type { Entry } from './layout.ts';

const LANGUAGES: Record<string, string> = {
  java: 'Java',
  class: 'Java',
  kt: 'Kotlin',
  scala: 'Scala',
  groovy: 'Groovy',
  go: 'Go',
  js: 'JavaScript',
  cjs: 'JavaScript',
  mjs: 'JavaScript',
  ts: 'TypeScript',
  py: 'Python',
  rb: 'Ruby',
  php: 'PHP',
  exs: 'Elixir',
  cs: 'C#',
};
const VERSIONED_CODE = /^(?:[VB]\d[\d._]*__|R__|\d+[_.-])(?!.*(?:_test\.go|\.(?:test|spec|d)\.\w+)$).*?(\w+)$/;
const FLYWAY_SCRIPT = /^(?:V\d[\d._]*|R)__.*\.(?:sh|bash|ps1|bat|cmd)$/;
const MAY_BE_CHANGELOG = /\.(?:xml|ya?ml|json)$/i;
const MAVEN_RESOURCES = /(?<=[\\/]src[\\/]\w+[\\/])resources(?=[\\/])/;

/** Run as plain SQL, such a file would undo its own work, or leave its tool with no history. */
const MARKERS: Record<string, RegExp> = {
  Liquibase: /^--\s*liquibase formatted sql/im,
  'sql-migrate': /^--\s*\+migrate\s+(?:Up|Down)\b/m,
  'Play Evolutions': /^(?:#|--).*!(?:Ups|Downs)\b/m,
  'MyBatis Migrations': /^--\s*\/\/\s*@UNDO/m,
  tern: /^---- create above \/ drop below ----/m,
  'node-pg-migrate': /^--[\s-]*down migration\s*$/im,
};

export function cannotRun(what: string, place: Place, alternative = 'name only the SQL files, with a glob'): Failure {
  return new Failure(`This is ${what}, which dbrig cannot run.`, {
    place,
    hint: `Run the migrations with their own tool through \`migrate-command\`, or ${alternative}.`,
  });
}

function refuseCode(file: string, name: string): void {
  const extension = VERSIONED_CODE.exec(name)?.[1] ?? '';
  if (Object.hasOwn(LANGUAGES, extension)) throw cannotRun(`a migration in ${LANGUAGES[extension]}`, { file });
  if (FLYWAY_SCRIPT.test(name)) throw cannotRun('a script migration', { file });
}

/** A Maven or Gradle build merges these folders with the resources, so their classes are part of the same set. */
function codeBeside(folder: string): string[] {
  if (!MAVEN_RESOURCES.test(folder)) return [];
  const folders = ['java', 'kotlin'].map((language) => folder.replace(MAVEN_RESOURCES, language));
  return folders.filter((candidate) => existsSync(candidate)).flatMap((candidate) => filesBelow(candidate));
}

/** Applying only the SQL among a folder's migrations would give a database that the application never sees. */
export async function refuseForeignFiles(entries: Entry[]): Promise<void> {
  for (const { path: file, name } of entries) {
    refuseCode(file, name);
    if (MAY_BE_CHANGELOG.test(name) && /\bdatabaseChangeLog\b/.test(await readHead(file))) {
      throw cannotRun('a Liquibase changelog', { file });
    }
  }
  const folders = new Set(entries.filter(({ named }) => !named).map(({ root }) => root));
  for (const file of [...folders].flatMap(codeBeside)) refuseCode(file, basename(file));
}

const AS_PLAIN = 'set `layout: plain` to run every statement of every file';

/** Refuses an SQL file that belongs to a tool whose layout dbrig does not know. */
export function refuseForeignSql({ path: file }: Entry, head: string): void {
  for (const [tool, marker] of Object.entries(MARKERS)) {
    const at = head.search(marker);
    if (at !== -1) throw cannotRun(`a migration for ${tool}`, { file, line: 1 + countLines(head, 0, at) }, AS_PLAIN);
  }
}

/** Drizzle 1 keeps its migrations as Prisma does, each with a snapshot beside it. */
export function refuseDrizzleFolders(entries: Entry[]): void {
  const file = entries.findLast(({ name }) => name === 'migration.sql')?.path;
  if (file && existsSync(join(dirname(file), 'snapshot.json'))) {
    throw cannotRun('a Drizzle migration without a journal', { file }, AS_PLAIN);
  }
}
