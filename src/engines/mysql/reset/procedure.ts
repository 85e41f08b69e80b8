import { RESET_WAIT_SECONDS } from '../../baseline.ts';
import { type DdlWatch, ddlWatch, IS_KEPT, SETTLING_TIME, WATCH_VARIABLES } from './ddl-watch.ts';
import { NAME_TYPE } from './definitions.ts';
import { type Model, pathOf } from './model.ts';
import { restoreSequence } from './restore-steps.ts';
import { inEachSchema, type Session } from './session.ts';
import { forEach, raise, run } from './stored-sql.ts';
import { ownObject } from './tracking.ts';

const PROBES_PER_STATEMENT = 50;
const COMMIT = 'COMMIT AND NO CHAIN NO RELEASE';

function checkSchema(model: Model): string {
  return `
    IF NOT no_ddl THEN
      IF ${ownObject(model, 'schema_digest')}() <> (SELECT digest FROM ${ownObject(model, 'schema')}) THEN
        ${raise("'the schema changed'")}
      END IF;
    END IF;
    IF ${ownObject(model, 'history_digest')}() <> (SELECT history FROM ${ownObject(model, 'schema')}) THEN
      ${raise("'a system-versioned table changed, and its history cannot be put back'")}
    END IF;`;
}

/** ALTER TABLE renews a table's creation time, and can change its rows even if it ends on the same definition. */
function surveyTables(model: Model): string {
  const tables = ownObject(model, 'tables');
  const maybeAltered = 'NOT (no_ddl OR COALESCE(kept.tracked AND t.create_time = kept.settled, FALSE))';
  const moved = 'COALESCE(t.auto_increment, 1) <> kept.counter';
  const query = (schema: string): string => `
    SELECT kept.id, t.table_schema, t.table_name, t.create_time, ${maybeAltered}, ${moved}
    FROM information_schema.tables t LEFT JOIN ${tables} kept ON ${IS_KEPT}
    WHERE t.table_schema = ${schema} AND t.table_type NOT IN ('VIEW', 'TEMPORARY', 'SEQUENCE')
      AND (${maybeAltered} OR ${moved})`;
  const body = `
    IF altered THEN
      IF NOT ${ownObject(model, 'table_digest')}(v_schema, v_name) <=> (SELECT digest FROM ${tables} WHERE id = v_id) THEN
        ${raise("CONCAT('the schema changed (table ', v_name, ')')")}
      END IF;
      UPDATE ${tables} SET settled = IF(created < began - ${SETTLING_TIME}, created, NULL) WHERE id = v_id;
      SET suspects = CONCAT_WS(',', suspects, v_id);
    END IF;
    IF moved THEN
      SET counters = CONCAT_WS(',', counters, v_id);
    END IF;`;
  return forEach(inEachSchema(model.schemas, query), 'v_id, v_schema, v_name, created, altered, moved', body);
}

/** TRUNCATE fires no trigger. But it leaves a table empty until an insert, which does. */
function findTruncated(model: Model): string {
  const probes = model.tables
    .filter((table) => table.hasRows && table.kind !== 'sequence')
    .map((table) => `IF(EXISTS (SELECT 1 FROM ${pathOf(table)}), NULL, ${table.id})`);
  const statements: string[] = [];
  while (probes.length > 0) {
    statements.push(
      `SELECT CONCAT_WS(',', suspects, ${probes.splice(0, PROBES_PER_STATEMENT).join(', ')}) INTO suspects;`,
    );
  }
  return statements.length > 0 ? `IF NOT no_truncate THEN ${statements.join('\n')} END IF;` : '';
}

function restoreRows(model: Model): string {
  const [log, keys] = [ownObject(model, 'changes'), ownObject(model, 'keys')];
  const query = `
    SELECT id, name, path, remove_step, insert_step, keyed_remove, keyed_insert, keyed_check,
      NOT tracked OR FIND_IN_SET(id, suspects) OR id IN (
        SELECT reached FROM ${ownObject(model, 'reach')} WHERE FIND_IN_SET(table_id, cascading)) AS unlogged
    FROM ${ownObject(model, 'tables')}
    HAVING unlogged OR FIND_IN_SET(id, logged)`;
  // A temporary table of the same name would take the writes. Creating one fails if the caller has it.
  const body = `
    ${run("CONCAT('CREATE TEMPORARY TABLE ', v_path, ' (n INT PRIMARY KEY) ENGINE = MEMORY')")}
    ${run("CONCAT('DROP TEMPORARY TABLE ', v_path)")}
    SET @dbrig_whole = FALSE;
    IF v_check IS NOT NULL AND altered IS NOT TRUE THEN
      INSERT INTO ${keys}
      SELECT old_key FROM ${log} WHERE table_id = v_id UNION SELECT new_key FROM ${log} WHERE table_id = v_id;
      ${['v_keyed_remove', 'v_keyed_insert', 'v_check'].map(run).join('\n')}
      DELETE FROM ${keys};
    END IF;
    IF NOT @dbrig_whole THEN
      ${run('v_remove')}
      ${run('v_insert')}
    END IF;`;
  const into = 'v_id, v_name, v_path, v_remove, v_insert, v_keyed_remove, v_keyed_insert, v_check, altered';
  return `${forEach(query, into, body)}
    DELETE FROM ${log} WHERE table_id IS NOT NULL;`;
}

function restoreCounters(model: Model, watch: DdlWatch): string {
  const query = `SELECT id, CONCAT('ALTER TABLE ', path, ' AUTO_INCREMENT = ', counter)
    FROM ${ownObject(model, 'tables')} WHERE FIND_IN_SET(id, counters)`;
  return forEach(query, 'v_id, v_insert', watch.ownAlter(run('v_insert')));
}

function settingsOf({ cachesStatistics }: Session): [string, string][] {
  return Object.entries({
    foreign_key_checks: '0',
    sql_safe_updates: '0',
    sql_auto_is_null: '0',
    sql_big_selects: '1',
    unique_checks: '1',
    group_concat_max_len: '1048576',
    time_zone: "'+00:00'",
    lock_wait_timeout: `${RESET_WAIT_SECONDS}`,
    innodb_lock_wait_timeout: `${RESET_WAIT_SECONDS}`,
    ...(cachesStatistics && { information_schema_stats_expiry: '0' }),
  });
}

const EXPLAIN_ERROR = `CASE error_number
  WHEN 1205 THEN 'dbrig_reset() timed out after ${RESET_WAIT_SECONDS} s, blocked by an open transaction on another connection. End it, or run \`dbrig reset\`.'
  WHEN 1050 THEN CONCAT('dbrig_reset() cannot reach ', LEFT(v_name, 30), ': a temporary table hides it. Drop that, or run \`dbrig reset\`.')
  ELSE CONCAT('dbrig_reset() failed: ', LEFT(problem, 85), '. Run \`dbrig reset\`.') END`;

/**
 * Locking the whole log waits for every open transaction that has written, and holds off new writers until the
 * rows are back. Counters come after the commit, because ALTER TABLE would commit anyway.
 */
export function resetProcedure(session: Session, model: Model): string {
  const settings = settingsOf(session);
  const watch = ddlWatch(session, model);
  const leave = `SET @dbrig_resetting = NULL, @dbrig_sql = NULL, @dbrig_whole = NULL,
    ${settings.map(([name]) => `SESSION ${name} = old_${name}`).join(', ')}`;
  const sequences = model.tables.filter(({ kind }) => kind === 'sequence');
  return `CREATE PROCEDURE ${ownObject(model, 'reset')} () MODIFIES SQL DATA BEGIN
    DECLARE v_id, error_number INT;
    DECLARE v_schema, v_name ${NAME_TYPE};
    DECLARE v_path, v_remove, v_insert, v_keyed_remove, v_keyed_insert, v_check MEDIUMTEXT;
    DECLARE problem, logged, cascading, suspects, counters MEDIUMTEXT;
    DECLARE altered, moved BOOLEAN;
    DECLARE began, created DATETIME(6);
    ${WATCH_VARIABLES}
    ${settings.map(([name, value]) => `DECLARE old_${name} ${/^\d/.test(value) ? 'BIGINT UNSIGNED' : 'VARCHAR(64)'} DEFAULT @@SESSION.${name};`).join('\n')}
    DECLARE EXIT HANDLER FOR SQLEXCEPTION BEGIN
      GET DIAGNOSTICS CONDITION 1 error_number = MYSQL_ERRNO, problem = MESSAGE_TEXT;
      ROLLBACK AND NO CHAIN NO RELEASE;
      ${watch.abandon}
      ${leave};
      ${raise(EXPLAIN_ERROR)}
    END;

    ${COMMIT};
    SET @dbrig_resetting = TRUE, ${settings.map(([name, value]) => `SESSION ${name} = ${value}`).join(', ')};
    SET began = SYSDATE(6);
    ${watch.begin}
    ${COMMIT};
    SET TRANSACTION ISOLATION LEVEL REPEATABLE READ;
    START TRANSACTION;
    SELECT GROUP_CONCAT(DISTINCT table_id), GROUP_CONCAT(DISTINCT IF(cascades, table_id, NULL)) INTO logged, cascading
    FROM ${ownObject(model, 'changes')} FOR UPDATE;
    ${surveyTables(model)}
    ${checkSchema(model)}
    ${findTruncated(model)}
    ${restoreRows(model)}
    ${COMMIT};
    ${restoreCounters(model, watch)}
    ${sequences.map((sequence) => restoreSequence(model, sequence)).join('\n')}
    ${watch.finish}
    ${COMMIT};
    ${leave};
  END`;
}
