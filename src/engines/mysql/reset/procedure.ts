import { RESET_WAIT_SECONDS } from '../../baseline.ts';
import { NAME_TYPE } from './definitions.ts';
import { type Model, pathOf } from './model.ts';
import { restoreSequence } from './restore-steps.ts';
import { inEachSchema, type Session } from './session.ts';
import { ownObject } from './tracking.ts';

const PROBES_PER_STATEMENT = 50;
const COMMIT = 'COMMIT AND NO CHAIN NO RELEASE';

const raise = (text: string): string =>
  `SET problem = LEFT(${text}, 128); SIGNAL SQLSTATE '45000' SET MESSAGE_TEXT = problem`;
const run = (text: string): string =>
  `SET @dbrig_sql = ${text}; PREPARE dbrig_step FROM @dbrig_sql; EXECUTE dbrig_step`;

/** Runs `body` for each row of `query`, whose columns are fetched into the variables `into`. */
function forEach(query: string, into: string, body: string): string {
  return `BEGIN
    DECLARE done BOOLEAN DEFAULT FALSE;
    DECLARE found_rows CURSOR FOR ${query};
    OPEN found_rows;
    each_row: LOOP
      BEGIN
        DECLARE CONTINUE HANDLER FOR NOT FOUND SET done = TRUE;
        FETCH found_rows INTO ${into};
      END;
      IF done THEN LEAVE each_row; END IF;
      ${body}
    END LOOP;
  END;`;
}

/**
 * MariaDB reads triggers and views from files, which takes longer than all the rest of a reset. It also counts
 * statements, so they are read only when a statement that could change them has run. The count that was last seen
 * is in a MEMORY table, which a restart empties along with the counters.
 */
function checkSchema({ mariadb }: Session, model: Model): string {
  const check = `
    IF ${ownObject(model, 'schema_digest')}() <> (SELECT digest FROM ${ownObject(model, 'schema')}) THEN
      ${raise("'the schema changed'")};
    END IF;`;
  if (!mariadb) return check;
  const seen = ownObject(model, 'ddl_seen');
  return `
    SELECT SUM(variable_value) INTO ddl_count FROM information_schema.global_status
    WHERE variable_name RLIKE '^COM_(CREATE|ALTER|DROP|RENAME)_' AND variable_name <> 'COM_ALTER_TABLE'
      AND variable_name NOT LIKE '%TEMPORARY%';
    IF NOT EXISTS (SELECT 1 FROM ${seen} WHERE statements = ddl_count) THEN
      ${check}
      DELETE FROM ${seen};
      INSERT INTO ${seen} VALUES (ddl_count);
    END IF;`;
}

/**
 * ALTER TABLE renews a table's creation time, and can change its rows even if it ends on the same definition.
 * The time is in whole seconds, so one is trusted only once no later change could share it.
 */
function surveyTables(model: Model): string {
  const tables = ownObject(model, 'tables');
  const query = (schema: string): string => `
    SELECT kept.id, t.table_schema, t.table_name, t.create_time,
      NOT COALESCE(kept.tracked AND t.create_time = kept.settled, FALSE),
      COALESCE(t.auto_increment, 1) <> kept.counter
    FROM information_schema.tables t LEFT JOIN ${tables} kept
      ON kept.schema_name = CAST(t.table_schema AS BINARY) AND kept.name = CAST(t.table_name AS BINARY)
    WHERE t.table_schema = ${schema} AND t.table_type NOT IN ('VIEW', 'TEMPORARY', 'SEQUENCE')
      AND NOT COALESCE(kept.tracked AND t.create_time = kept.settled
        AND (kept.counter IS NULL OR COALESCE(t.auto_increment, 1) = kept.counter), FALSE)`;
  const body = `
    IF altered AND NOT ${ownObject(model, 'table_digest')}(v_schema, v_name)
        <=> (SELECT digest FROM ${tables} WHERE id = v_id) THEN
      ${raise("CONCAT('the schema changed (table ', v_name, ')')")};
    END IF;
    UPDATE ${tables} SET suspect = altered, counter_moved = moved,
      settled = IF(created < began - INTERVAL 1.1 SECOND, created, NULL)
    WHERE id = v_id;`;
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
      `SELECT CONCAT_WS(',', emptied, ${probes.splice(0, PROBES_PER_STATEMENT).join(', ')}) INTO emptied;`,
    );
  }
  return statements.join('\n');
}

function restoreRows(model: Model): string {
  const log = ownObject(model, 'changes');
  const query = `
    SELECT name, path, remove_step, insert_step FROM ${ownObject(model, 'tables')}
    WHERE suspect OR FIND_IN_SET(id, emptied) OR id IN (
      SELECT reached FROM (
        SELECT DISTINCT table_id, cascades FROM ${log} WHERE table_id IS NOT NULL
      ) written JOIN ${ownObject(model, 'reach')} reach USING (table_id, cascades))`;
  // A temporary table of the same name would take the writes. Creating one fails if the caller has it.
  const body = `
    ${run("CONCAT('CREATE TEMPORARY TABLE ', v_path, ' (n INT PRIMARY KEY) ENGINE = MEMORY')")};
    ${run("CONCAT('DROP TEMPORARY TABLE ', v_path)")};
    ${run('v_remove')};
    ${run('v_insert')};`;
  return `${forEach(query, 'v_name, v_path, v_remove, v_insert', body)}
    DELETE FROM ${log} WHERE table_id IS NOT NULL;`;
}

function restoreCounters(model: Model): string {
  const tables = ownObject(model, 'tables');
  const query = `SELECT CONCAT('ALTER TABLE ', path, ' AUTO_INCREMENT = ', counter) FROM ${tables} WHERE counter_moved`;
  return forEach(query, 'v_insert', `${run('v_insert')};`);
}

function settingsOf({ cachesStatistics }: Session): [string, string][] {
  return Object.entries({
    foreign_key_checks: '0',
    sql_safe_updates: '0',
    sql_auto_is_null: '0',
    time_zone: "'+00:00'",
    lock_wait_timeout: `${RESET_WAIT_SECONDS}`,
    innodb_lock_wait_timeout: `${RESET_WAIT_SECONDS}`,
    ...(cachesStatistics && { information_schema_stats_expiry: '0' }),
  });
}

/** MySQL takes no message longer than 128 characters. */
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
  const leave = `SET @dbrig_resetting = NULL, @dbrig_sql = NULL,
    ${settings.map(([name]) => `SESSION ${name} = old_${name}`).join(', ')}`;
  const sequences = model.tables.filter(({ kind }) => kind === 'sequence');
  return `CREATE PROCEDURE ${ownObject(model, 'reset')} () MODIFIES SQL DATA BEGIN
    DECLARE v_id, error_number, entries INT;
    DECLARE v_schema, v_name ${NAME_TYPE};
    DECLARE v_path, v_remove, v_insert, problem, emptied MEDIUMTEXT;
    DECLARE altered, moved BOOLEAN;
    DECLARE began, created DATETIME(6);
    DECLARE ddl_count BIGINT;
    ${settings.map(([name, value]) => `DECLARE old_${name} ${/^\d/.test(value) ? 'BIGINT' : 'VARCHAR(64)'} DEFAULT @@SESSION.${name};`).join('\n')}
    DECLARE EXIT HANDLER FOR SQLEXCEPTION BEGIN
      GET DIAGNOSTICS CONDITION 1 error_number = MYSQL_ERRNO, problem = MESSAGE_TEXT;
      ROLLBACK AND NO CHAIN NO RELEASE;
      ${leave};
      ${raise(EXPLAIN_ERROR)};
    END;

    ${COMMIT};
    SET @dbrig_resetting = TRUE, ${settings.map(([name, value]) => `SESSION ${name} = ${value}`).join(', ')};
    SET began = SYSDATE(6);
    SET TRANSACTION ISOLATION LEVEL REPEATABLE READ;
    START TRANSACTION;
    SELECT COUNT(*) INTO entries FROM ${ownObject(model, 'changes')} FOR UPDATE;
    UPDATE ${ownObject(model, 'tables')} SET suspect = FALSE, counter_moved = FALSE WHERE suspect OR counter_moved;
    ${surveyTables(model)}
    ${checkSchema(session, model)}
    ${findTruncated(model)}
    ${restoreRows(model)}
    ${COMMIT};
    ${restoreCounters(model)}
    ${sequences.map((sequence) => restoreSequence(model, sequence)).join('\n')}
    ${COMMIT};
    ${leave};
  END`;
}
