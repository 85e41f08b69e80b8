import { quoteText } from '../connect.ts';
import { type Model, ownObject, pathOf } from './model.ts';
import type { Session } from './session.ts';

/** Creation times are in whole seconds, so one is trusted only once no later change could share it. */
export const SETTLING_TIME = 'INTERVAL 1.1 SECOND';

/** Matches `t`, a row of information_schema.tables, to `kept`, the procedure's row for the same table. */
export const IS_KEPT = 'kept.schema_name = CAST(t.table_schema AS BINARY) AND kept.name = CAST(t.table_name AS BINARY)';

/**
 * Reading definitions takes longer than all the rest of a reset, and only ALTER TABLE lowers a counter. So a reset
 * must tell its own ALTER TABLE from a test's, or each one would make the next read definitions again.
 */
export interface DdlWatch {
  /** Statements that create what the other pieces use. */
  install: string[];
  /** Statements that note the definitions as seeded. No client may have connected yet. */
  vouch: string[];
  /** Sets `no_ddl` if it is certain that no DDL ran since the last reset, `no_truncate` if no TRUNCATE did either, and `no_locks` if no LOCK TABLES did. */
  begin: string;
  /** Wraps the statement that lowers the counter of table `v_id`. */
  ownAlter(statement: string): string;
  /** Runs when a reset has succeeded. */
  finish: string;
  /** Runs when it has failed. */
  abandon: string;
}

/**
 * MariaDB counts statements, for the whole server. The copies share a tally of their own ones, and a lock keeps it
 * in step. Missing the lock only costs time. MEMORY tables are emptied by a restart, as the server's counts are.
 */
function countStatements(model: Model): DdlWatch {
  const tally = pathOf({ schema: model.store, name: 'own_alters' });
  const seen = ownObject(model, 'ddl_seen');
  const lock = `GET_LOCK(${quoteText(model.store)}, 0.05)`;
  const unlock = `DO RELEASE_LOCK(${quoteText(model.store)});`;
  const counts = `
    SUM(IF(variable_name IN ('COM_TRUNCATE', 'COM_LOCK_TABLES'), 0, variable_value)) - COALESCE((SELECT statements FROM ${tally}), 0),
    SUM(IF(variable_name = 'COM_TRUNCATE', variable_value, 0)), SUM(IF(variable_name = 'COM_LOCK_TABLES', variable_value, 0))`;
  const status = `information_schema.global_status
    WHERE variable_name LIKE 'COM%' AND variable_name RLIKE '^COM_(TRUNCATE|LOCK_TABLES|(CREATE|ALTER|DROP|RENAME)_(?!TEMPORARY))'`;
  return {
    install: [
      `CREATE TABLE IF NOT EXISTS ${tally} (id INT PRIMARY KEY, statements BIGINT) ENGINE = MEMORY`,
      `CREATE OR REPLACE TABLE ${seen} (id INT PRIMARY KEY, statements BIGINT, truncates BIGINT, locks BIGINT) ENGINE = MEMORY`,
    ],
    vouch: [`REPLACE INTO ${seen} SELECT 1, ${counts} FROM ${status}`],
    begin: `
      IF ${lock} THEN
        SELECT ${counts} INTO ddl_count, truncate_count, lock_count FROM ${status};
        ${unlock}
      END IF;
      SET no_ddl = EXISTS (SELECT 1 FROM ${seen} WHERE statements = ddl_count);
      SET no_truncate = no_ddl AND EXISTS (SELECT 1 FROM ${seen} WHERE truncates = truncate_count);
      SET no_locks = EXISTS (SELECT 1 FROM ${seen} WHERE locks = lock_count);`,
    ownAlter: (statement) => `
      IF ${lock} THEN
        ${statement}
        INSERT INTO ${tally} VALUES (1, 1) ON DUPLICATE KEY UPDATE statements = statements + 1;
        ${unlock}
      ELSE
        ${statement}
      END IF;`,
    finish: `
      IF NOT (no_truncate AND no_locks) AND ddl_count IS NOT NULL THEN
        REPLACE INTO ${seen} VALUES (1, ddl_count, truncate_count, lock_count);
      END IF;`,
    abandon: unlock,
  };
}

/** MySQL takes a table's creation time from the session's clock, so a reset marks its own with one long past. */
function backdateTables(model: Model): DdlWatch {
  const longAgo = 1_000_000_000;
  const restoreClock = 'IF clock_stopped THEN SET timestamp = clock; ELSE SET timestamp = DEFAULT; END IF;';
  return {
    install: [],
    vouch: [],
    begin: 'SET clock = @@timestamp; DO SLEEP(0.00001); SET clock_stopped = clock = @@timestamp;',
    ownAlter: (statement) => `
      SET timestamp = ${longAgo};
      ${statement}
      ${restoreClock}
      UPDATE ${ownObject(model, 'tables')} SET settled = FROM_UNIXTIME(${longAgo}) WHERE id = v_id;`,
    finish: '',
    abandon: restoreClock,
  };
}

export const WATCH_VARIABLES = `
  DECLARE no_ddl, no_truncate, no_locks, clock_stopped BOOLEAN DEFAULT FALSE;
  DECLARE ddl_count, truncate_count, lock_count BIGINT;
  DECLARE clock DOUBLE;`;

export function ddlWatch({ mariadb }: Session, model: Model): DdlWatch {
  return mariadb ? countStatements(model) : backdateTables(model);
}
