import type { Reporter } from '../../../base/task.ts';
import { quoteName } from '../../../sql/quoting/mysql.ts';
import type { Client } from '../connect.ts';
import { type Model, type Program, pathOf } from './model.ts';
import { readProgram, showCreate } from './show.ts';

/** MySQL spells out what a definition named, even where that is the default, and parenthesises expressions anew. */
function essence(definition: string): string {
  return definition
    .replace(/ (?:CHARACTER SET|CHARSET) \w+(?= COLLATE)| AUTO_INCREMENT=\d+/g, '')
    .replace(/_(?:utf8\w*|latin1|ascii)(?=')|[()]|\s*;\s*$/g, '');
}

const factsOf = ({ definition, sqlMode, collation, schemaCollation, timeZone }: Program): string =>
  [essence(definition), sqlMode, collation, schemaCollation, timeZone].join('\n');

function firstDifference(wanted: string, found: string): string {
  const lines = found.split('\n');
  const at = wanted.split('\n').findIndex((line, index) => line !== lines[index]);
  return `It has "${lines[at]?.trim().slice(0, 200)}" for "${wanted.split('\n')[at]?.trim().slice(0, 200)}".`;
}

/** Warns of each object that the server now shows otherwise than it did when it was seeded. */
export async function nameDifferences(
  client: Client,
  model: Model,
  programs: Program[],
  reporter: Reporter,
): Promise<void> {
  const judge = (what: string, wanted: string, found: string): void => {
    if (wanted !== found)
      reporter.warn(`The ${what} could not be made as it was seeded. ${firstDifference(wanted, found)}`);
  };
  // The server leaves the current database's name out of what it shows.
  await client.query(`USE ${quoteName(model.store)}`);
  for (const table of model.tables) {
    const { definition } = await showCreate(client, 'TABLE', pathOf(table));
    judge(`table ${pathOf(table)}`, essence(table.definition), essence(definition));
  }
  for (const program of programs.filter(({ isOwn }) => !isOwn)) {
    const found = await readProgram(client, program.kind, program).catch(() => ({ ...program, definition: '' }));
    judge(`${program.kind.toLowerCase()} ${pathOf(program)}`, factsOf(program), factsOf(found));
  }
}
