import { quoteName } from '../../../sql/quoting/mysql.ts';
import { type Client, quoteText } from '../connect.ts';
import { createProgram } from './build.ts';
import { type Cascade, reachedFrom, readCascades } from './cascades.ts';
import { ddlWatch, IS_KEPT, SETTLING_TIME } from './ddl-watch.ts';
import { allTableDigests, createDigests, digestsOf } from './definitions.ts';
import { counterSetting, type Model, ownObject, type Program, pathOf, type Table } from './model.ts';
import { NEVER, resetProcedures } from './procedure.ts';
import { restoreSteps, tailStep } from './restore-steps.ts';
import { quietDuringReset } from './rewrite.ts';
import type { Session } from './session.ts';
import { labelOf, statisticsOf } from './statistics.ts';
import { defaultsProbe } from './templates.ts';

const ROWS_AT_ONCE = 50;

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
    const tracked =
      table.engine === 'InnoDB' && !partitionShapes.has(shapeOf(table)) && !reachedUnseen.has(pathOf(table));
    const probe = defaultsProbe(table);
    const texts = [
      table.schema,
      table.name,
      pathOf(table),
      ...restoreSteps(model, table),
      tailStep(table),
      counterSetting(table),
      probe,
    ];
    const label = labelOf(quoteText(`${table.schema}/${table.name}`));
    const values = [table.id, label, ...texts.map((text) => (text ? quoteText(text) : 'NULL'))];
    return `(${[...values, `(${probe ?? 'NULL'})`, tracked, table.size ?? 0, table.counter ?? 'NULL', ...Array(5).fill('NULL')]})`;
  };
  const rows = model.tables.filter(({ kind }) => kind !== 'sequence').map(row);
  const statements = [
    `DROP TABLE IF EXISTS ${list}`,
    // The last four are as the table was when it last had its seeded rows. NULL is not known.
    `CREATE TABLE ${list} (
      id INT PRIMARY KEY, label BIGINT UNSIGNED, schema_name VARBINARY(256), name VARBINARY(256), path TEXT,
      remove_step MEDIUMTEXT, insert_step MEDIUMTEXT, tail_step TEXT, counter_step TEXT,
      probe MEDIUMTEXT, probed BIGINT, tracked BOOLEAN,
      size BIGINT, counter BIGINT UNSIGNED, digest BIGINT, settled DATETIME, updated DATETIME, writes BIGINT, identity BIGINT,
      UNIQUE (schema_name, name)
    ) ENGINE = InnoDB ROW_FORMAT = DYNAMIC`,
  ];
  while (rows.length > 0) statements.push(`INSERT INTO ${list} VALUES ${rows.splice(0, ROWS_AT_ONCE)}`);
  return statements;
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

/** `flips` makes sure that an update changes the row, since one that does not is no write. */
function createState(model: Model): string[] {
  const state = ownObject(model, 'state');
  return [
    `DROP TABLE IF EXISTS ${state}`,
    `CREATE TABLE ${state} (id INT PRIMARY KEY, digest BIGINT, history BIGINT, turns BIGINT, flips BIGINT) ENGINE = InnoDB`,
    `SET @dbrig_digest = ${ownObject(model, 'schema_digest')}(), @dbrig_history = ${ownObject(model, 'history_digest')}()`,
    `INSERT INTO ${state} VALUES (1, @dbrig_digest, @dbrig_history, 1, 0)`,
  ];
}

function entryPoints(model: Model): Program[] {
  return model.schemas.map(({ name: schema, collation: schemaCollation }) => ({
    ...{ schema, name: 'dbrig_reset', kind: 'PROCEDURE', schemaCollation },
    definition: `CREATE PROCEDURE ${quoteName(schema)}.dbrig_reset () MODIFIES SQL DATA COMMENT 'Returns to the seeded state'
      CALL ${ownObject(model, 'reset')}()`,
    ...{ sqlMode: '', characterSet: 'utf8mb4', collation: 'utf8mb4_general_ci', timeZone: 'SYSTEM', isOwn: true },
  }));
}

/** The model's programs as they are with `reset: true`. */
export function programsWithReset(model: Model): Program[] {
  const programs = model.programs.map((program) => (program.kind === 'TRIGGER' ? quietDuringReset(program) : program));
  return [...entryPoints(model), ...programs];
}

/** For the seeded databases themselves. Their triggers are all created again in their order, so that order stays. */
export async function addResetPrograms(client: Client, model: Model): Promise<void> {
  for (const program of programsWithReset(model).filter(({ kind, isOwn }) => kind === 'TRIGGER' || isOwn)) {
    await createProgram(client, model, program, { replacing: !program.isOwn });
  }
}

/** Creates all that is behind `dbrig_reset()`, for databases that have their seeded definitions. */
export async function installReset(session: Session, model: Model): Promise<void> {
  const { client } = session;
  const cascades = await readCascades(client, model);
  const digests = await digestsOf(session);
  const statements = [
    ...ddlWatch(session, model).install,
    ...createDigests(digests, model),
    ...createTableList(model, cascades),
    `UPDATE ${ownObject(model, 'tables')} kept JOIN (${allTableDigests(digests, model)}) present USING (schema_name, name)
      SET kept.digest = present.digest`,
    ...createReach(model, cascades),
    ...resetProcedures(session, model, await statisticsOf(session, model), digests),
    ...createState(model),
  ];
  for (const statement of statements) await client.query(statement);
}

/** Spares the first reset a comparison of every table. No client may have connected yet. */
export async function vouch(session: Session, model: Model): Promise<void> {
  const { writes, identities, ownWrites } = await statisticsOf(session, model);
  const [tables, state] = [ownObject(model, 'tables'), ownObject(model, 'state')];
  const ifOld = (time: string): string => `IF(${time} < SYSDATE(6) - ${SETTLING_TIME}, ${time}, NULL)`;
  const statements = [
    `UPDATE ${tables} LEFT JOIN (${writes}) present USING (label) SET writes = COALESCE(n, 0)`,
    `UPDATE ${tables} LEFT JOIN (${identities}) present USING (label) SET identity = n`,
    ...model.schemas.map(
      ({ name }) => `
        UPDATE ${tables} kept JOIN information_schema.tables t ON ${IS_KEPT}
        SET settled = ${ifOld('t.create_time')}, updated = ${ifOld(`COALESCE(t.update_time, ${NEVER})`)}
        WHERE t.table_schema = ${quoteText(name)}`,
    ),
    `SET @dbrig_turns = (${ownWrites})`,
    `UPDATE ${state} SET turns = COALESCE(@dbrig_turns, 0) + 1, flips = flips + 1`,
    ...ddlWatch(session, model).vouch,
  ];
  for (const statement of statements) await session.client.query(statement);
}
