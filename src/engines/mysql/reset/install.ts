import { quoteName } from '../../../sql/quoting/mysql.ts';
import { type Client, quoteText } from '../connect.ts';
import { createProgram } from './build.ts';
import { ddlWatch } from './ddl-watch.ts';
import { createDigests } from './definitions.ts';
import { type Model, pathOf, type Table } from './model.ts';
import { resetProcedure } from './procedure.ts';
import { keyedSteps, restoreSteps } from './restore-steps.ts';
import { quietDuringReset } from './rewrite.ts';
import type { Session } from './session.ts';
import { type Cascade, createLog, ownObject, reachedFrom, readCascades, trackWrites } from './tracking.ts';

/** Rolling back takes a write's log entry away, so only tables whose writes roll back too can rely on the log. */
const isLogged = (table: Table): boolean => table.engine === 'InnoDB' && table.kind !== 'sequence';

const shapeOf = ({ columns }: Table): string =>
  columns
    .map(({ name, type }) => `${name} ${type}`.toLowerCase())
    .sort()
    .join();

/** What the procedure knows of each table. One that is not `tracked` is compared at every reset. */
function createTableList(model: Model, cascades: Cascade[]): string[] {
  const list = ownObject(model, 'tables');
  const paths = new Set(model.tables.map(pathOf));
  const outsiders = cascades.map(({ parent }) => parent).filter((parent) => !paths.has(parent));
  const reachedUnseen = reachedFrom(outsiders, cascades);
  // TRUNCATE PARTITION leaves no trace, and EXCHANGE PARTITION none on either of its two tables.
  const partitionShapes = new Set(model.tables.filter(({ partitioned }) => partitioned).map(shapeOf));
  const row = (table: Table): string => {
    const tracked = isLogged(table) && !partitionShapes.has(shapeOf(table)) && !reachedUnseen.has(pathOf(table));
    const texts = [table.schema, table.name, pathOf(table), ...restoreSteps(model, table)].map(quoteText);
    const keyed = keyedSteps(model, table)?.map(quoteText) ?? ['NULL', 'NULL', 'NULL'];
    const digest = `${ownObject(model, 'table_digest')}(${quoteText(table.schema)}, ${quoteText(table.name)})`;
    const values = [table.id, ...texts, ...keyed, tracked, table.counter ?? 'NULL', digest, 'NULL'];
    return `INSERT INTO ${list} VALUES (${values.join(', ')})`;
  };
  return [
    `DROP TABLE IF EXISTS ${list}`,
    `CREATE TABLE ${list} (
      id INT PRIMARY KEY, schema_name VARBINARY(256), name VARBINARY(256), path TEXT, remove_step MEDIUMTEXT,
      insert_step MEDIUMTEXT, keyed_remove TEXT, keyed_insert MEDIUMTEXT, keyed_check TEXT, tracked BOOLEAN,
      counter BIGINT UNSIGNED, digest BIGINT, settled DATETIME, UNIQUE (schema_name, name)
    ) ENGINE = InnoDB`,
    ...model.tables.filter(({ kind }) => kind !== 'sequence').map(row),
  ];
}

/** The tables that a change to each one can cascade to. */
function createReach(model: Model, cascades: Cascade[]): string[] {
  const reach = ownObject(model, 'reach');
  const ids = new Map(model.tables.map((table) => [pathOf(table), table.id]));
  const rows = [...ids].flatMap(([path, id]) =>
    [...reachedFrom([path], cascades)].map((to) => `(${id}, ${ids.get(to)})`),
  );
  return [
    `DROP TABLE IF EXISTS ${reach}`,
    `CREATE TABLE ${reach} (table_id INT, reached INT, PRIMARY KEY (table_id, reached))`,
    ...(rows.length > 0 ? [`INSERT INTO ${reach} VALUES ${rows.join(', ')}`] : []),
  ];
}

function createEntryPoint(model: Model, schema: string): string {
  return `CREATE PROCEDURE ${quoteName(schema)}.dbrig_reset () MODIFIES SQL DATA COMMENT 'Returns to the seeded state'
    CALL ${ownObject(model, 'reset')}()`;
}

function recordSchemaDigest(model: Model): string[] {
  const schema = ownObject(model, 'schema');
  return [
    `DROP TABLE IF EXISTS ${schema}`,
    `CREATE TABLE ${schema} (digest BIGINT, history BIGINT)`,
    `INSERT INTO ${schema} VALUES (${ownObject(model, 'schema_digest')}(), ${ownObject(model, 'history_digest')}())`,
  ];
}

/** They are all created again in their order, so that order stays. */
async function quietTriggers(client: Client, model: Model): Promise<void> {
  for (const trigger of model.programs.filter(({ kind }) => kind === 'TRIGGER')) {
    await client.query(`DROP TRIGGER ${pathOf(trigger)}`);
    await createProgram(client, quietDuringReset(trigger));
  }
}

/** Adds `dbrig_reset()` to each of the model's schemas, which are in the seeded state. */
export async function installReset(session: Session, model: Model): Promise<void> {
  const { client } = session;
  const cascades = await readCascades(client, model);
  await quietTriggers(client, model);
  const statements = [
    ...createLog(model),
    ...ddlWatch(session, model).install,
    ...model.tables.filter(isLogged).flatMap((table) => trackWrites(model, table, cascades)),
    ...(await createDigests(session, model)),
    ...createTableList(model, cascades),
    ...createReach(model, cascades),
    `DROP PROCEDURE IF EXISTS ${ownObject(model, 'reset')}`,
    resetProcedure(session, model),
    ...model.schemas.map(({ name }) => createEntryPoint(model, name)),
    ...recordSchemaDigest(model),
  ];
  for (const statement of statements) await client.query(statement);
}
