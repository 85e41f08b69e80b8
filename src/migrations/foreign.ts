import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { Failure, type Place } from '../base/errors.ts';
import { filesBelow } from '../base/files.ts';
import type { Dialect } from '../sql/dialect.ts';
import { openScript } from '../sql/script-file.ts';
import { placeIn, type Statement } from '../sql/session.ts';
import { splitScript } from '../sql/split.ts';
import { readHead } from '../text/read.ts';
import type { Entry } from './layout.ts';
import { type Hit, holds } from './search.ts';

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
const LIQUIBASE =
  'liquibase update --changelog-file=CHANGELOG --url="$DATABASE_JDBC_URL" --username="$DATABASE_USERNAME" --password="$DATABASE_PASSWORD"';
const VERSIONED_CODE = /^(?:[VB]\d[\d._]*__|R__|\d+[_.-])(?!.*(?:_test\.go|\.(?:test|spec|d)\.\w+)$).*?(\w+)$/;
const FLYWAY_SCRIPT = /^(?:V\d[\d._]*|R)__.*\.(?:sh|bash|ps1|bat|cmd)$/;
const MAY_BE_CHANGELOG = /\.(?:xml|ya?ml|json)$/i;
const MAVEN_RESOURCES = /(?<=[\\/]src[\\/]\w+[\\/])resources(?=[\\/])/;

/** Run as plain SQL, such a file would undo its own work, or leave its tool with no history. Each has its command. */
const TOOLS: [tool: string, marker: RegExp, command: string][] = [
  ['Liquibase', /^--\s*liquibase formatted sql/im, LIQUIBASE],
  ['graphile-migrate', /^--! (?:Previous|Hash): /m, 'npx graphile-migrate migrate'],
  ['Play Evolutions', /^(?:#|--).*!(?:Ups|Downs)\b/m, ''],
  ['MyBatis Migrations', /^--\s*\/\/\s*@UNDO/m, 'migrate up'],
  ['tern', /^---- create above \/ drop below ----/m, 'tern migrate --conn-string "$DATABASE_URL"'],
];
const TEMPLATE = /\{\{-?\s*[.$a-z]|\{%-?\s*[a-z]|<%[=-]? /i;
/** Where braces are data. */
const QUOTED = /--.*|\/\*[\s\S]*?\*\/|'(?:[^'\\]|\\[\s\S])*'|(\$\w*\$)[\s\S]*?\1/g;
export const DOWN_MARKER =
  /^[ \t]*(?:--|#|\/\*)[\s\-=*#@+:/![<]*(?:(?:migrat\w+|\+\w+|\w+:)[\s:_-]*)?(?:down|downs|undo|revert|rollback|downgrade)(?:[ _-](?:migration|script|section|sql))?[ \t\-=*#:/\]>]*$/im;

/** What `refuseForeignSql` needs to have been searched for. */
export const FOREIGN_SIGNS = [TEMPLATE, ...TOOLS.map(([, marker]) => marker)];

/** `command` is the one that runs the file, where that is known. */
export function cannotRun(what: string, place: Place, command = ''): Failure {
  return new Failure(`This is ${what}, which dbrig cannot run.`, {
    place,
    hint: `Run the migrations with their own tool: ${command ? `replace \`migrations\` with \`migrate-command: ${command}\`` : 'see `migrate-command`'}.`,
  });
}

function refuseCode(file: string, name: string): void {
  const extension = VERSIONED_CODE.exec(name)?.[1] ?? '';
  if (Object.hasOwn(LANGUAGES, extension)) throw cannotRun(`a migration in ${LANGUAGES[extension]}`, { file });
  if (/\.up\.fizz$/.test(name)) throw cannotRun("a migration in pop's Fizz", { file }, 'soda migrate up');
  if (/\.sql\.(?:tm?pl|j2|jinja2?|erb|hbs|mustache|ftl|template)$/.test(name)) throw cannotRun('a template', { file });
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
      throw cannotRun('a Liquibase changelog', { file }, LIQUIBASE);
    }
  }
  const folders = new Set(entries.filter(({ named }) => !named).map(({ root }) => root));
  for (const file of [...folders].flatMap(codeBeside)) refuseCode(file, basename(file));
}

/** Refuses an SQL file that belongs to a tool whose layout dbrig does not know. `hits` are those of `FOREIGN_SIGNS`. */
export async function refuseForeignSql(
  entry: Entry,
  [braces, ...hits]: (Hit | undefined)[],
  dialect: Dialect,
): Promise<void> {
  const file = entry.path;
  for (const [at, [tool, , command]] of TOOLS.entries()) {
    if (hits[at]) throw cannotRun(`a migration for ${tool}`, { file, line: hits[at].line }, command);
  }
  for await (const { text, place } of braces ? statementsOf(entry, dialect) : []) {
    const at = text.replace(QUOTED, (quoted) => ' '.repeat(quoted.length)).search(TEMPLATE);
    if (at !== -1) throw cannotRun('a template', placeIn({ text, place }, at) ?? { file });
  }
}

/** A fault in the file is left for its run to meet. */
async function* statementsOf({ path }: Entry, dialect: Dialect): AsyncIterable<Statement> {
  try {
    yield* splitScript(dialect, await openScript(dialect, path, {}));
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
  }
}

export function downSection(marker: string, place: Place | undefined, ending = 'sql'): Failure {
  const message = `This statement follows \`${marker.trim()}\`, so it undoes a migration, and dbrig does not know whose marker that is.`;
  const hint = `Run the migrations with their own tool through \`migrate-command\`, or move that section to a NAME.down.${ending}.`;
  return new Failure(message, { place, hint });
}

/** Refuses a plain file in which a comment between two statements starts a down section. */
export async function refuseDownSection(entry: Entry, dialect: Dialect): Promise<void> {
  if (!(await holds(entry, DOWN_MARKER))) return;
  for await (const { lead = '', text, place } of statementsOf(entry, dialect)) {
    const marker = DOWN_MARKER.exec(lead);
    // A note on how to undo the file has its SQL in comments.
    const isNote =
      marker &&
      /\b(?:DROP|DELETE|ALTER|UPDATE|REVOKE)\b/.test(lead.slice(marker.index)) &&
      !/^(?:DROP|DELETE)\b/i.test(text);
    if (!marker || isNote || !place || /^(?:ROLLBACK|COMMIT|END)\b/i.test(text)) continue;
    throw downSection(marker[0], place);
  }
}

/** Drizzle 1 keeps its migrations as Prisma does, each with a snapshot beside it. */
export function refuseDrizzleFolders(entries: Entry[]): void {
  const file = entries.findLast(({ name }) => name === 'migration.sql')?.path;
  if (file && existsSync(join(dirname(file), 'snapshot.json'))) {
    throw cannotRun('a Drizzle migration without a journal', { file }, 'npx drizzle-kit migrate');
  }
}
