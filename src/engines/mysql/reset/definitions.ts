import { quoteName } from '../../../sql/quoting/mysql.ts';
import { type Model, pathOf } from './model.ts';
import { inEachSchema, type Session, select } from './session.ts';
import { ownObject } from './tracking.ts';

/** The type of information_schema's names. With any other, MySQL would convert them all and use no index. */
export const NAME_TYPE = 'VARCHAR(64) CHARACTER SET utf8mb3 COLLATE utf8mb3_bin';

function digestOfRows(columns: string[], source: string): string {
  const values = columns.map((column) => `QUOTE(CAST(${column} AS BINARY))`);
  return `SELECT SUM(CRC32(CONCAT(${values.join(', ')}))) AS digest FROM ${source}`;
}

function digest(view: string, columns: string, where: string): string {
  return digestOfRows(columns.split(/,\s*/), `information_schema.${view} WHERE ${where}`);
}

const total = (digests: string): string => `(SELECT COALESCE(SUM(digest), 0) FROM (${digests}) digests)`;

async function checkConstraints({ client, mariadb }: Session): Promise<string[]> {
  if (mariadb) {
    const where = 'constraint_schema = in_schema AND table_name = in_table';
    return [digest('check_constraints', 'constraint_name, check_clause', where)];
  }
  if ((await select(client, "SHOW TABLES FROM information_schema LIKE 'CHECK_CONSTRAINTS'")).length === 0) return [];
  const view = 'table_constraints JOIN information_schema.check_constraints USING (constraint_schema, constraint_name)';
  return [
    digest(view, 'constraint_name, check_clause, enforced', 'table_schema = in_schema AND table_name = in_table'),
  ];
}

async function tableDigest(session: Session): Promise<string> {
  const table = 'table_schema = in_schema AND table_name = in_table';
  const digests = [
    digest('tables', 'table_type, engine, table_collation, table_comment', table),
    digest(
      'columns',
      `column_name, ordinal_position, column_type, is_nullable, column_default, collation_name, extra,
        generation_expression, column_comment`,
      table,
    ),
    digest('statistics', 'index_name, seq_in_index, column_name, non_unique, sub_part, index_type', table),
    digest('key_column_usage', 'constraint_name, column_name, referenced_table_name, referenced_column_name', table),
    digest(
      'referential_constraints',
      'constraint_name, update_rule, delete_rule',
      'constraint_schema = in_schema AND table_name = in_table',
    ),
    digest('partitions', 'partition_name, subpartition_name, partition_expression, partition_description', table),
    ...(await checkConstraints(session)),
  ];
  return total(digests.join(' UNION ALL '));
}

function schemaDigest(schema: string): string {
  return [
    digest('schemata', 'schema_name, default_collation_name', `schema_name = ${schema}`),
    digest('tables', 'table_name', `table_schema = ${schema} AND table_type <> 'TEMPORARY'`),
    digest('views', 'table_name, view_definition, check_option, security_type', `table_schema = ${schema}`),
    digest(
      'triggers',
      'trigger_name, event_object_table, event_manipulation, action_timing, action_order, action_statement',
      `trigger_schema = ${schema}`,
    ),
    digest('routines', 'routine_name, routine_definition, dtd_identifier, security_type', `routine_schema = ${schema}`),
    digest('events', 'event_name, event_definition, interval_value, interval_field', `event_schema = ${schema}`),
  ].join(' UNION ALL ');
}

function historyDigest(model: Model): string {
  const digests = model.tables
    .filter(({ kind }) => kind === 'versioned')
    .flatMap((table) => {
      const columns = table.columns.map(({ name }) => quoteName(name));
      return ['', ' FOR SYSTEM_TIME ALL'].map((period) => digestOfRows(columns, pathOf(table) + period));
    });
  return digests.length > 0 ? total(digests.join(' UNION ALL ')) : '0';
}

/** Functions that digest one table's definition, all other definitions, and the system-versioned tables' rows. */
export async function createDigests(session: Session, model: Model): Promise<string[]> {
  const create = (purpose: string, parameters: string, value: string): string[] => [
    `DROP FUNCTION IF EXISTS ${ownObject(model, purpose)}`,
    `CREATE FUNCTION ${ownObject(model, purpose)} (${parameters}) RETURNS BIGINT READS SQL DATA RETURN ${value}`,
  ];
  return [
    ...create('table_digest', `in_schema ${NAME_TYPE}, in_table ${NAME_TYPE}`, await tableDigest(session)),
    ...create('schema_digest', '', total(inEachSchema(model.schemas, schemaDigest))),
    ...create('history_digest', '', historyDigest(model)),
  ];
}
