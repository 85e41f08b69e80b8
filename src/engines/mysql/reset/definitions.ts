import { quoteName } from '../../../sql/quoting/mysql.ts';
import { type Model, ownObject, pathOf } from './model.ts';
import { inEachSchema, type Session, select } from './session.ts';

/** The type of information_schema's names. With any other, MySQL would convert them all and use no index. */
export const NAME_TYPE = 'VARCHAR(64) CHARACTER SET utf8mb3 COLLATE utf8mb3_bin';

/** Every other column of a view is part of a definition, so that whatever a server version adds is noticed. */
const NO_DEFINITION =
  /_(catalog|time|rows)$|(row|data|index)_length$|^(data_free|auto_increment|checksum|cardinality|created|last_\w+|privileges|version|temporary|row_format|packed|is_updatable|originator|unique_constraint_name)$/;

/** MySQL 8 shows a timestamp's default in the zone of whoever last altered the table. `defaultsProbe` has the rest. */
const DEFAULT =
  "IF(data_type = 'timestamp' AND column_default RLIKE '^[0-9]', SUBSTRING(column_default, 17), column_default)";

/** The views that describe tables and those that describe the rest, each with the column that names the schema. */
const OF_TABLES = {
  tables: 'table_schema',
  columns: 'table_schema',
  statistics: 'table_schema',
  key_column_usage: 'table_schema',
  referential_constraints: 'constraint_schema',
  partitions: 'table_schema',
};
const OF_SCHEMAS = {
  schemata: 'schema_name',
  schemata_extensions: 'schema_name',
  views: 'table_schema',
  triggers: 'trigger_schema',
  routines: 'routine_schema',
  parameters: 'specific_schema',
  events: 'event_schema',
};

/** Queries for a `name` and a `digest`. They take expressions for the schema and, to look at one only, the table. */
export interface Digests {
  ofTables(schema: string, table?: string): string;
  ofSchema(schema: string): string;
}

function hashOf(columns: string[]): string {
  return `CRC32(CONCAT(${columns.map((column) => `QUOTE(CAST(${column} AS BINARY))`).join(', ')}))`;
}

async function readViews({ client }: Session): Promise<Map<string, string[]>> {
  const views = new Map<string, string[]>();
  for (const view of [...Object.keys({ ...OF_TABLES, ...OF_SCHEMAS }), 'check_constraints']) {
    const columns = await select<{ Field: string }>(client, `SHOW COLUMNS FROM information_schema.${view}`).catch(
      () => [],
    );
    const defining = columns.map(({ Field }) => Field.toLowerCase()).filter((name) => !NO_DEFINITION.test(name));
    if (defining.length > 0)
      views.set(
        view,
        defining.map((name) => (name === 'column_default' ? DEFAULT : quoteName(name))),
      );
  }
  return views;
}

export async function digestsOf(session: Session): Promise<Digests> {
  const views = await readViews(session);
  const known = (listed: Record<string, string>): [string, string, string][] =>
    Object.entries(listed).flatMap(([view, schemaColumn]) => {
      const columns = views.get(view);
      return columns ? [[view, schemaColumn, hashOf(columns)]] : [];
    });
  const ofTables = known(session.mariadb ? { ...OF_TABLES, check_constraints: 'constraint_schema' } : OF_TABLES);
  if (!session.mariadb && views.has('check_constraints')) {
    const joined =
      'table_constraints JOIN information_schema.check_constraints USING (constraint_schema, constraint_name)';
    ofTables.push([joined, 'table_schema', hashOf(['constraint_name', 'check_clause', 'enforced'])]);
  }
  return {
    ofTables: (schema, table) =>
      ofTables
        .map(
          ([view, schemaColumn, hash]) => `
            SELECT CAST(table_name AS BINARY) AS name, ${hash} AS digest FROM information_schema.${view}
            WHERE ${schemaColumn} = ${schema} ${table ? `AND table_name = ${table}` : ''}`,
        )
        .join(' UNION ALL '),
    ofSchema: (schema) =>
      [
        ...known(OF_SCHEMAS).map(
          ([view, schemaColumn, hash]) =>
            `SELECT ${hash} AS digest FROM information_schema.${view} WHERE ${schemaColumn} = ${schema}`,
        ),
        `SELECT CRC32(table_name) FROM information_schema.tables WHERE table_schema = ${schema} AND table_type <> 'TEMPORARY'`,
      ].join(' UNION ALL '),
  };
}

const total = (digests: string): string => `(SELECT COALESCE(SUM(digest), 0) FROM (${digests}) digests)`;

/** A query for the `schema_name`, `name` and `digest` of every table. For many, it is far quicker than one each. */
export function allTableDigests(digests: Digests, { schemas }: Model): string {
  return inEachSchema(
    schemas,
    (schema) => `(SELECT CAST(${schema} AS BINARY) AS schema_name, name, SUM(digest) AS digest
      FROM (${digests.ofTables(schema)}) parts GROUP BY name)`,
  );
}

function historyDigest(model: Model): string {
  const digests = model.tables
    .filter(({ kind }) => kind === 'versioned')
    .flatMap((table) => {
      const hash = hashOf(table.columns.map(({ name }) => quoteName(name)));
      return ['', ' FOR SYSTEM_TIME ALL'].map((period) => `SELECT ${hash} AS digest FROM ${pathOf(table)}${period}`);
    });
  return digests.length > 0 ? total(digests.join(' UNION ALL ')) : '0';
}

/** Functions that digest one table's definition, all other definitions, and the system-versioned tables' rows. */
export function createDigests(digests: Digests, model: Model): string[] {
  const create = (purpose: string, parameters: string, value: string): string[] => [
    `DROP FUNCTION IF EXISTS ${ownObject(model, purpose)}`,
    `CREATE FUNCTION ${ownObject(model, purpose)} (${parameters}) RETURNS BIGINT READS SQL DATA RETURN ${value}`,
  ];
  return [
    ...create(
      'table_digest',
      `in_schema ${NAME_TYPE}, in_table ${NAME_TYPE}`,
      total(digests.ofTables('in_schema', 'in_table')),
    ),
    ...create('schema_digest', '', total(inEachSchema(model.schemas, digests.ofSchema))),
    ...create('history_digest', '', historyDigest(model)),
  ];
}
