import { Failure, messageOf } from '../../../base/errors.ts';
import type { Task } from '../../../base/task.ts';
import { quoteName } from '../../../sql/quoting/mysql.ts';
import { tagOf } from '../../baseline.ts';
import type { Client } from '../connect.ts';
import { exchange } from '../exchange.ts';
import { seenThrough } from '../outlive.ts';
import {
  createProgram,
  createPrograms,
  createTables,
  programCreation,
  restoreCounters,
  SEPARATOR,
  schemaCreation,
} from './build.ts';
import { type Model, type Program, pathOf } from './model.ts';
import { OWN_SETTINGS, select } from './session.ts';
import { readProgram } from './show.ts';

const stageOf = (schema: string): string => `dbrig_next_${tagOf(schema)}`;
export const removals = ({ schemas }: Model): string[] =>
  schemas.map(({ name }) => `DROP DATABASE IF EXISTS ${quoteName(name)}`);

/** The model's tables in databases of other names. Foreign keys among them follow when they move. */
function staged(model: Model): Model {
  const redirect = (text: string): string =>
    model.schemas.reduce(
      (rest, { name }) =>
        rest.replaceAll(`) REFERENCES ${quoteName(name)}.`, `) REFERENCES ${quoteName(stageOf(name))}.`),
      text,
    );
  return {
    ...model,
    schemas: model.schemas.map((schema) => ({ ...schema, name: stageOf(schema.name) })),
    tables: model.tables.map((table) => ({
      ...table,
      schema: stageOf(table.schema),
      definition: redirect(table.definition),
      template: table.template && { lacks: table.template.lacks.map(redirect) },
    })),
  };
}

/** These are named in full by the tables that use them, and must exist under those names when such a table is made. */
async function provideNamedTables(client: Client, model: Model, task: Task): Promise<void> {
  const isList = (path: string): boolean => model.tables.some(({ stopwords }) => stopwords?.includes(`'${path}'`));
  const named = model.tables.filter(({ kind, schema, name }) => kind === 'sequence' || isList(`${schema}/${name}`));
  for (const table of named) {
    const exists = await client.query(`SELECT 1 FROM ${pathOf(table)} LIMIT 0`).catch(() => undefined);
    if (exists) continue;
    await client.query(`CREATE DATABASE IF NOT EXISTS ${quoteName(table.schema)}`);
    await createTables(client, { ...model, tables: [table] }, task.reporter);
  }
}

/** An open transaction would hold up the drop. */
async function disconnectClients(client: Client, { schemas }: Model): Promise<void> {
  const query = `SELECT id AS id FROM information_schema.processlist
    WHERE CAST(db AS BINARY) IN (?) AND id <> CONNECTION_ID()`;
  for (const { id } of await select<{ id: string }>(client, query, [schemas.map(({ name }) => name)])) {
    // It may have ended by itself.
    await client.query(`KILL ${Number(id)}`).catch(() => {});
  }
}

/** Tables move in one statement, but programs cannot move. `@dbrig_made` counts them once the tables are in place. */
function swap(model: Model, stage: Model, programs: Program[]): string {
  const moves = model.tables.map(
    (table) => `${pathOf({ ...table, schema: stageOf(table.schema) })} TO ${pathOf(table)}`,
  );
  return [
    ...removals(model),
    ...model.schemas.map(schemaCreation),
    ...(moves.length > 0 ? [`RENAME TABLE ${moves.join(', ')}`] : []),
    ...removals(stage),
    ...programs.flatMap((program, at) => [`SET @dbrig_made = ${at}`, ...programCreation(model, program)]),
  ].join(SEPARATOR);
}

/**
 * A trigger or event that got a semicolon in the swap would break a dump, so it is made again, and so are the triggers after
 * it, for their order. A routine keeps it, since dropping one takes its grants away.
 */
async function trimPrograms(client: Client, model: Model, programs: Program[], { signal }: Task): Promise<void> {
  let movedTrigger = false;
  for (const program of programs.filter(({ kind }) => kind === 'TRIGGER' || kind === 'EVENT')) {
    const isTrigger = program.kind === 'TRIGGER';
    const shown = await readProgram(client, program.kind, program).catch(() => program);
    if (!(isTrigger && movedTrigger) && !shown.definition.endsWith(';')) continue;
    await seenThrough(client, signal, () => createProgram(client, model, program, { replacing: true }));
    movedTrigger ||= isTrigger;
  }
}

/**
 * Builds the tables aside, and then replaces the model's databases by one query, which the server ends even if this
 * process does not. Returns the views that were left out.
 */
export async function replaceSchemas(
  client: Client,
  model: Model,
  programs: Program[],
  task: Task,
): Promise<Program[]> {
  const stage = staged(model);
  await client.query([...removals(stage), ...stage.schemas.map(schemaCreation)].join(';'));
  await provideNamedTables(client, model, task);
  await createTables(client, stage, task.reporter);
  await disconnectClients(client, model);
  let leftOut: Program[] = [];
  try {
    await seenThrough(client, task.signal, () => exchange(client, swap(model, stage, programs)));
  } catch (cause) {
    task.signal.throwIfAborted();
    const [progress] = await select<{ made: string | null }>(client, 'SELECT @dbrig_made AS made');
    if (!progress || progress.made === null) {
      const hint = 'A connection to another database may hold a transaction open on its tables.';
      throw new Failure(`Could not replace ${model.main}: ${messageOf(cause)}`, { cause, hint });
    }
    await client.query(OWN_SETTINGS);
    leftOut = await createPrograms(client, model, programs.slice(Number(progress.made)), task.reporter);
  }
  await trimPrograms(client, model, programs, task);
  await restoreCounters(
    client,
    model,
    model.tables.filter(({ counterLeads }) => counterLeads),
  );
  return leftOut;
}
