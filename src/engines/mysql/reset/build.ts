import { Failure, messageOf } from '../../../base/errors.ts';
import type { Reporter } from '../../../base/task.ts';
import { quoteName } from '../../../sql/quoting/mysql.ts';
import { type Client, quoteText } from '../connect.ts';
import { exchange } from '../exchange.ts';
import { listTables } from './inspect.ts';
import {
  counterSetting,
  insertSeeded,
  type Model,
  type Program,
  pathOf,
  type Schema,
  type Table,
  templateOf,
} from './model.ts';
import { OWN_SETTINGS } from './session.ts';

/** A definition may end in a line comment. */
export const SEPARATOR = '\n;';

export const schemaCreation = ({ name, options }: Schema): string => `CREATE DATABASE ${quoteName(name)} ${options}`;

/** A program keeps the settings that it was created under, and its database's collation of that time. */
export function programCreation({ schemas }: Model, program: Program): string[] {
  const { schema, schemaCollation, sqlMode, characterSet, collation, timeZone } = program;
  const usual = schemas.find(({ name }) => name === schema)?.collation ?? '';
  const collate = (name: string): string[] =>
    (schemaCollation ?? usual) === usual ? [] : [`ALTER DATABASE ${quoteName(schema)} COLLATE ${quoteText(name)}`];
  const settings = {
    sql_mode: sqlMode,
    character_set_client: characterSet,
    collation_connection: collation,
    time_zone: timeZone,
  };
  return [
    ...collate(schemaCollation ?? usual),
    `USE ${quoteName(schema)}`,
    `SET ${Object.entries(settings).map(([name, value]) => `${name} = ${quoteText(value)}`)}`,
    program.definition,
    OWN_SETTINGS,
    ...collate(usual),
  ];
}

/** The definition ends its query. Otherwise MySQL may keep the semicolon after it as part of the body. */
export async function createProgram(
  client: Client,
  model: Model,
  program: Program,
  { replacing = false } = {},
): Promise<void> {
  const statements = programCreation(model, program);
  const after = statements.splice(statements.indexOf(OWN_SETTINGS));
  if (replacing) statements.unshift(`DROP ${program.kind} ${pathOf(program)}`);
  try {
    await exchange(client, statements.join(SEPARATOR));
  } finally {
    await exchange(client, after.join(SEPARATOR));
  }
}

/** In an order that they can be created in. Views come last, because only they can be broken. */
export function inCreationOrder(programs: Program[]): Program[] {
  const views = programs.filter(({ kind }) => kind === 'VIEW');
  const [ordered, visited] = [programs.filter(({ kind }) => kind !== 'VIEW'), new Set<Program>()];
  function visit(view: Program): void {
    if (visited.has(view)) return;
    visited.add(view);
    for (const other of views) if (view.definition.includes(pathOf(other))) visit(other);
    ordered.push(view);
  }
  views.forEach(visit);
  return ordered;
}

/** Those that fail are tried again for as long as others succeed. Returns the views that were left out. */
export async function createPrograms(
  client: Client,
  model: Model,
  programs: Program[],
  reporter: Reporter,
): Promise<Program[]> {
  const failures = new Map<Program, unknown>();
  for (const program of programs)
    await createProgram(client, model, program).catch((error) => failures.set(program, error));
  if (failures.size < programs.length) return createPrograms(client, model, [...failures.keys()], reporter);
  for (const [program, cause] of failures) {
    const problem = `${program.kind.toLowerCase()} ${pathOf(program)}: ${messageOf(cause)}`;
    // A view outlives a table or column that it reads. It did not work in the seeded database either.
    if (program.kind !== 'VIEW') throw new Failure(`Could not create the ${problem}`, { cause });
    reporter.warn(`Left out the broken ${problem}`);
  }
  return [...failures.keys()];
}

/** Sets the counters that are not at their seeded values. */
export async function restoreCounters(client: Client, model: Model, tables = model.tables): Promise<void> {
  if (!tables.some(({ counter }) => counter)) return;
  const present = new Map((await listTables(client, model.schemas)).map((row) => [pathOf(row), row.counter ?? '1']));
  for (const table of tables) {
    if (table.counter && present.has(pathOf(table)) && present.get(pathOf(table)) !== table.counter) {
      await client.query(counterSetting(table));
    }
  }
}

function tableCreation(model: Model, table: Table): string[] {
  const { template, definition } = table;
  const additions = [...(template?.lacks ?? []).map((clause) => `ADD ${clause}`), ...table.floatDefaults];
  return [
    template ? `CREATE TABLE ${pathOf(table)} LIKE ${templateOf(model, table)}` : definition,
    ...(additions.length > 0 ? [`ALTER TABLE ${pathOf(table)} ${additions.join(', ')}`] : []),
  ];
}

/** Creates and fills the tables of the model's schemas, which exist and are empty. */
export async function createTables(client: Client, model: Model, reporter: Reporter): Promise<void> {
  // A default may draw from a sequence, and a full-text index may take its stopwords from a table.
  const rank = ({ kind, stopwords }: Table): number => (kind === 'sequence' ? 0 : stopwords ? 2 : 1);
  for (const table of model.tables.toSorted((a, b) => rank(a) - rank(b))) {
    const statements = [
      `USE ${quoteName(table.schema)}`,
      ...(table.stopwords ? [`SET innodb_ft_user_stopword_table = NULL, ${table.stopwords}`] : []),
      ...tableCreation(model, table),
      ...(table.hasRows ? [insertSeeded(model, table)] : []),
    ];
    await exchange(client, statements.join(SEPARATOR)).catch((cause) => {
      throw new Failure(`Could not create the table ${quoteName(table.name)}: ${messageOf(cause)}`, { cause });
    });
    if (table.kind === 'versioned') {
      reporter.warn(`${quoteName(table.name)} is system-versioned: it has its seeded rows, but not their history.`);
    }
  }
  await restoreCounters(client, model);
}
