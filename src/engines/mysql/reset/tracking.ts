import { quoteName } from '../../../sql/quoting/mysql.ts';
import { tagOf } from '../../baseline.ts';
import type { Client } from '../connect.ts';
import { type Model, pathOf, type Table } from './model.ts';
import { inEachSchema, select } from './session.ts';

/**
 * Writers append to the log and never read it. But when MySQL rolls back a statement or to a savepoint, it locks the
 * gap where the entry was. So each connection appends to a lane of its own, which a permanent row fences off.
 */
const LANES = 1024;

/** Up to here, comparing all of a table's rows is as quick as looking up those that were written. */
const SMALL_TABLE_ROWS = 500;

/** A foreign key that changes its own table's rows when the parent's change. No trigger fires for that. */
export interface Cascade {
  child: string;
  parent: string;
  parentColumn: string;
}

/** A table or routine in the store that serves one database's `dbrig_reset()`. */
export function ownObject(model: Model, purpose: string): string {
  return pathOf({ schema: model.store, name: `${purpose}_${tagOf(model.main)}` });
}

export async function readCascades(client: Client, model: Model): Promise<Cascade[]> {
  type Row = Record<'schema' | 'name' | 'rule' | 'parentSchema' | 'parent' | 'parentColumn', string>;
  const rules = (schema: string): string => `
    SELECT constraint_schema AS \`schema\`, table_name AS name, constraint_name AS rule
    FROM information_schema.referential_constraints WHERE constraint_schema = ${schema}
      AND (update_rule NOT IN ('RESTRICT', 'NO ACTION') OR delete_rule NOT IN ('RESTRICT', 'NO ACTION'))`;
  const columns = (schema: string): string => `
    SELECT table_schema AS \`schema\`, table_name AS name, constraint_name AS rule,
      referenced_table_schema AS parentSchema, referenced_table_name AS parent, referenced_column_name AS parentColumn
    FROM information_schema.key_column_usage WHERE table_schema = ${schema} AND referenced_table_name IS NOT NULL`;
  const keyOf = (row: Row): string => pathOf(row) + row.rule;
  const cascading = new Set((await select<Row>(client, inEachSchema(model.schemas, rules))).map(keyOf));
  return (await select<Row>(client, inEachSchema(model.schemas, columns)))
    .filter((row) => cascading.has(keyOf(row)))
    .map((row) => ({
      child: pathOf(row),
      parent: pathOf({ schema: row.parentSchema, name: row.parent }),
      parentColumn: row.parentColumn,
    }));
}

/** The paths of the tables that a change to any of `parents` can cascade to. */
export function reachedFrom(parents: string[], cascades: Cascade[]): Set<string> {
  const childrenOf = (path: string): string[] => cascades.filter((c) => c.parent === path).map((c) => c.child);
  const reached = new Set(parents.flatMap(childrenOf));
  for (const path of reached) for (const child of childrenOf(path)) reached.add(child);
  return reached;
}

/** The column whose values go into the log, so that a reset need not compare the rest of a large table. */
export function loggedKey({ key, columns, size = 0 }: Table): string | undefined {
  const column = columns.find(({ name }) => name === key[0]);
  const suits =
    size > SMALL_TABLE_ROWS && key.length === 1 && column && /^(tiny|small|medium|big)?int$/i.test(column.type);
  return suits ? quoteName(column.name) : undefined;
}

/** A statement may not read the log while its triggers append to it, so a reset reads the keys from a second table. */
export function createLog(model: Model): string[] {
  const [log, keys] = [ownObject(model, 'changes'), ownObject(model, 'keys')];
  const fences = Array.from({ length: LANES }, (_, lane) => `(${lane}, ~0)`);
  return [
    `DROP TABLE IF EXISTS ${log}, ${keys}`,
    `CREATE TABLE ${log} (
      lane SMALLINT, entry BIGINT UNSIGNED, table_id INT, cascades BOOLEAN, old_key DECIMAL(20), new_key DECIMAL(20),
      PRIMARY KEY (lane, entry)
    ) ENGINE = InnoDB STATS_PERSISTENT = 0`,
    `INSERT INTO ${log} (lane, entry) VALUES ${fences.join(', ')}`,
    `CREATE TABLE ${keys} (row_key DECIMAL(20) PRIMARY KEY) ENGINE = InnoDB STATS_PERSISTENT = 0`,
  ];
}

export function trackWrites(model: Model, table: Table, cascades: Cascade[]): string[] {
  const referenced = new Set(cascades.filter((c) => c.parent === pathOf(table)).map((c) => quoteName(c.parentColumn)));
  const changed = [...referenced].map((name) => `NOT (CAST(OLD.${name} AS BINARY) <=> CAST(NEW.${name} AS BINARY))`);
  const key = loggedKey(table);
  const [before, after] = key ? [`OLD.${key}`, `NEW.${key}`] : ['NULL', 'NULL'];
  const events = {
    insert: ['FALSE', after, after],
    update: [changed.join(' OR ') || 'FALSE', before, after],
    delete: ['TRUE', before, before],
  };
  return Object.entries(events).map(
    ([event, values]) => `
      CREATE TRIGGER ${pathOf({ schema: table.schema, name: `dbrig_${table.id}_${event}` })}
      AFTER ${event} ON ${pathOf(table)} FOR EACH ROW
      INSERT INTO ${ownObject(model, 'changes')}
      VALUES (CONNECTION_ID() % ${LANES}, UUID_SHORT(), ${table.id}, ${values.join(', ')})`,
  );
}
