import { sqlWith } from '../../../base/programs.ts';
import { RESET_WAIT_SECONDS } from '../../baseline.ts';
import { ddlWatch, IS_KEPT, SETTLING_TIME, WATCH_VARIABLES } from './ddl-watch.ts';
import { allTableDigests, type Digests, NAME_TYPE } from './definitions.ts';
import { type Model, ownObject, pathOf } from './model.ts';
import reset from './reset.sql';
import { restoreSequence } from './restore-steps.ts';
import restoreTable from './restore-table.sql';
import run from './run.sql';
import { inEachSchema, type Session } from './session.ts';
import type { Statistics } from './statistics.ts';

const PROBES_PER_STATEMENT = 50;
/** Stands for the time of the last change to a table that has had none since the server started. */
export const NEVER = "TIMESTAMP '2000-01-01 00:00:00'";

function survey(model: Model): string {
  const isSettled = 'COALESCE(t.create_time = kept.settled, FALSE)';
  const moved = 'COALESCE(t.auto_increment, 1) <> kept.counter';
  const altered = `NOT (no_ddl OR (kept.tracked AND ${isSettled}))`;
  const query = (schema: string): string => `
    SELECT kept.id, t.table_name, t.create_time, kept.id IS NULL OR ${altered}, ${moved}
    FROM information_schema.tables t LEFT JOIN ${ownObject(model, 'tables')} kept ON ${IS_KEPT}
    WHERE t.table_schema = ${schema} AND t.table_type NOT IN ('VIEW', 'TEMPORARY', 'SEQUENCE')
      AND (kept.id IS NULL OR ${altered} OR ${moved} OR (NOT ${isSettled} AND t.create_time < began - ${SETTLING_TIME}))`;
  return inEachSchema(model.schemas, query);
}

function cascaded(model: Model): string {
  const updated = `COALESCE(t.update_time, ${NEVER})`;
  const query = (schema: string): string => `
    SELECT kept.id, ${updated} FROM information_schema.tables t JOIN ${ownObject(model, 'tables')} kept ON ${IS_KEPT}
    WHERE t.table_schema = ${schema} AND FIND_IN_SET(kept.id, written) AND NOT kept.updated <=> ${updated}`;
  return inEachSchema(model.schemas, query);
}

/** MariaDB counts the writes under LOCK TABLES only when the lock ends, so a reset waits for that. */
function awaitLocks({ mariadb }: Session, { tables }: Model): string {
  const probes = mariadb ? tables.filter(({ kind }) => kind === 'plain') : [];
  const statements: string[] = [];
  while (probes.length > 0) {
    const some = probes.splice(0, PROBES_PER_STATEMENT).map((table) => `EXISTS (SELECT 1 FROM ${pathOf(table)})`);
    statements.push(`SELECT ${some.join(' + ')} INTO unused;`);
  }
  return statements.join('\n');
}

function settingsOf({ variables, mariadb }: Session, { tables }: Model): [string, string][] {
  // With GTIDs, MySQL logs no transaction that mixes engines, nor before version 8 one that makes a temporary table.
  const isOld = !variables.has('information_schema_stats_expiry');
  const unloggable = !mariadb && (isOld || tables.some(({ engine }) => engine !== 'InnoDB'));
  const lenience = ['check_constraint_checks', 'innodb_strict_mode', 'information_schema_stats_expiry'];
  return Object.entries({
    ...(unloggable && { sql_log_bin: "0 + (@@GLOBAL.enforce_gtid_consistency <> 'ON' AND @@SESSION.sql_log_bin)" }),
    foreign_key_checks: '0',
    sql_safe_updates: '0',
    sql_auto_is_null: '0',
    sql_big_selects: '1',
    unique_checks: '1',
    group_concat_max_len: '1048576',
    time_zone: "'+00:00'",
    lock_wait_timeout: `${RESET_WAIT_SECONDS}`,
    innodb_lock_wait_timeout: `${RESET_WAIT_SECONDS}`,
    ...Object.fromEntries(lenience.filter((name) => variables.has(name)).map((name) => [name, '0'])),
  });
}

/** The statements that create the procedure behind `dbrig_reset()`, and its helpers. */
export function resetProcedures(session: Session, model: Model, statistics: Statistics, digests: Digests): string[] {
  const settings = settingsOf(session, model);
  const watch = ddlWatch(session, model);
  const purposes = ['tables', 'state', 'reach', 'run', 'restore', 'table_digest', 'schema_digest', 'history_digest'];
  const declare = ([name, value]: [string, string]): string =>
    `DECLARE old_${name} ${/^\d/.test(value) ? 'BIGINT UNSIGNED' : 'VARCHAR(64)'} DEFAULT @@SESSION.${name};`;
  const sequences = model.tables.filter(({ kind }) => kind === 'sequence');
  const parameters = {
    ...Object.fromEntries(purposes.map((purpose) => [purpose, ownObject(model, purpose)])),
    name_type: NAME_TYPE,
    never: NEVER,
    settling: SETTLING_TIME,
    wait: RESET_WAIT_SECONDS,
    many: 10 + Math.round(model.tables.length / 10),
    variables: [WATCH_VARIABLES, ...settings.map(declare)].join('\n'),
    enter: `SET @dbrig_resetting = TRUE, @dbrig_compared = NULL, ${settings.map(([name, value]) => `SESSION ${name} = ${value}`)}`,
    leave: `SET @dbrig_resetting = NULL, @dbrig_sql = NULL, @dbrig_table = NULL, @dbrig_whole = NULL, @dbrig_compared = NULL,
      ${settings.map(([name]) => `SESSION ${name} = old_${name}`)}`,
    survey: survey(model),
    cascaded: cascaded(model),
    writes: statistics.writes,
    identities: statistics.identities,
    own_writes: statistics.ownWrites,
    all_digests: allTableDigests(digests, model),
    await_locks: awaitLocks(session, model),
    begin: watch.begin,
    abandon: watch.abandon,
    finish: watch.finish,
    lower_counter: watch.ownAlter(`CALL ${ownObject(model, 'run')}(v_step, unused);`),
    sequences: sequences.map((sequence) => restoreSequence(model, sequence)).join('\n'),
  };
  return Object.entries({ run, restore: restoreTable, reset }).flatMap(([purpose, program]) => [
    `DROP PROCEDURE IF EXISTS ${ownObject(model, purpose)}`,
    sqlWith(program, { ...parameters, procedure: ownObject(model, purpose) }),
  ]);
}
