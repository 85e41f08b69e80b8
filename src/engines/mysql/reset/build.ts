import { Failure, messageOf } from '../../../base/errors.ts';
import type { Reporter } from '../../../base/task.ts';
import { quoteName } from '../../../sql/quoting/mysql.ts';
import { type Client, quoteText } from '../connect.ts';
import { listTables } from './inspect.ts';
import { insertSeeded, type Model, type Program, pathOf, type Schema } from './model.ts';
import { select, useOwnSettings } from './session.ts';

export async function createSchema(client: Client, { name, collation }: Schema): Promise<void> {
  await client.query(`CREATE DATABASE ${quoteName(name)} COLLATE ${quoteText(collation)}`);
}

/** Ends the connections that use the databases first, since an open transaction would hold up the drop. */
export async function dropSchemas(client: Client, { schemas }: Model): Promise<void> {
  const query = `SELECT id AS id FROM information_schema.processlist
    WHERE CAST(db AS BINARY) IN (?) AND id <> CONNECTION_ID()`;
  for (const { id } of await select<{ id: string }>(client, query, [schemas.map(({ name }) => name)])) {
    // It may have ended by itself.
    await client.query(`KILL ${Number(id)}`).catch(() => {});
  }
  for (const { name } of schemas) await client.query(`DROP DATABASE IF EXISTS ${quoteName(name)}`);
}

/** A program keeps the settings that it was created under. */
export async function createProgram(client: Client, program: Program): Promise<void> {
  await client.query(`USE ${quoteName(program.schema)}`);
  const settings = [program.sqlMode, program.collation, program.timeZone];
  await client.query('SET sql_mode = ?, collation_connection = ?, time_zone = ?', settings);
  try {
    await client.query(program.definition);
  } finally {
    await useOwnSettings(client);
  }
}

/** Views may read each other in any order, so those that fail are tried again for as long as others succeed. */
async function createPrograms(client: Client, programs: Program[], reporter: Reporter): Promise<void> {
  const failures = new Map<Program, unknown>();
  for (const program of programs) await createProgram(client, program).catch((error) => failures.set(program, error));
  if (failures.size < programs.length) return createPrograms(client, [...failures.keys()], reporter);
  for (const [program, cause] of failures) {
    const problem = `${program.kind.toLowerCase()} ${pathOf(program)}: ${messageOf(cause)}`;
    // A view outlives a table or column that it reads. It did not work in the seeded database either.
    if (program.kind !== 'VIEW') throw new Failure(`Could not create the ${problem}`, { cause });
    reporter.warn(`Left out the broken ${problem}`);
  }
}

/** Sets the counters that are not at their seeded values. */
export async function restoreCounters(client: Client, model: Model, tables = model.tables): Promise<void> {
  if (tables.length === 0) return;
  const present = new Map((await listTables(client, model.schemas)).map((row) => [pathOf(row), row.counter ?? '1']));
  for (const table of tables) {
    if (table.counter && present.has(pathOf(table)) && present.get(pathOf(table)) !== table.counter) {
      await client.query(`ALTER TABLE ${pathOf(table)} AUTO_INCREMENT = ${table.counter}`);
    }
  }
}

/** Fills the model's schemas, which exist and are empty. Triggers come after the rows, so none fires. */
export async function fillSchemas(client: Client, model: Model, reporter: Reporter): Promise<void> {
  const sequencesFirst = model.tables.toSorted((a, b) => Number(b.kind === 'sequence') - Number(a.kind === 'sequence'));
  for (const table of sequencesFirst) {
    try {
      await client.query(`USE ${quoteName(table.schema)}`);
      await client.query(table.definition);
      if (table.hasRows) await client.query(insertSeeded(model, table));
    } catch (cause) {
      throw new Failure(`Could not create the table ${pathOf(table)}: ${messageOf(cause)}`, { cause });
    }
    if (table.kind === 'versioned') {
      reporter.warn(`${pathOf(table)} is system-versioned: it has its seeded rows, but not their history.`);
    }
  }
  await restoreCounters(client, model);
  await createPrograms(client, model.programs, reporter);
}
