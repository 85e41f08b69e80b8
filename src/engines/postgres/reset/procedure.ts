import { RESET_WAIT_SECONDS } from '../../baseline.ts';

/** DISABLE TRIGGER ALL and then ENABLE TRIGGER ALL, which fixture loaders run, lose the trigger's ALWAYS. */
const CHECK_SCHEMA = `
  CREATE FUNCTION dbrig.check_schema() RETURNS void LANGUAGE plpgsql AS $$
  DECLARE
    relation regclass;
    changed text;
  BEGIN
    FOR relation IN SELECT tgrelid FROM pg_trigger WHERE tgname = 'dbrig_track' AND tgenabled <> 'A' LOOP
      EXECUTE format('ALTER TABLE %s ENABLE ALWAYS TRIGGER dbrig_track', relation);
    END LOOP;
    changed := dbrig.changed_definition();
    IF changed IS NOT NULL THEN
      RAISE 'the schema changed (%)', changed;
    END IF;
  END $$`;

/** A write through a parent may have reached any table below it. */
const RESTORE_RELATIONS = `
  CREATE FUNCTION dbrig.restore_relations() RETURNS void LANGUAGE plpgsql AS $$
  DECLARE
    written record;
    step text;
  BEGIN
    FOR written IN
      WITH RECURSIVE reached (id, inherits) AS (
        SELECT relation, false FROM dbrig.changes
        UNION SELECT inhrelid, true FROM pg_inherits JOIN reached ON inhparent = reached.id
      )
      SELECT id, (SELECT steps FROM dbrig.relations kept WHERE kept.id = reached.id),
        bool_or(inherits) AND (SELECT relkind = 'r' AND relpersistence <> 't' FROM pg_class WHERE oid = id) AS is_child
      FROM reached GROUP BY id ORDER BY id
    LOOP
      -- An extension can add a partition without any DDL event.
      IF written.steps IS NULL AND written.is_child THEN
        RAISE 'the schema changed (table %)', written.id::regclass;
      END IF;
      FOREACH step IN ARRAY coalesce(written.steps, '{}') LOOP
        EXECUTE step;
      END LOOP;
    END LOOP;
  END $$`;

/**
 * Above READ COMMITTED the caller's snapshot hides writes that committed after it was taken. Validating a
 * constraint reads the newest rows whatever the snapshot, and so finds their entries. It admits only the entry
 * that adding it makes.
 */
const CLEAR_CHANGES = `
  CREATE FUNCTION dbrig.clear_changes() RETURNS void LANGUAGE plpgsql AS $$
  BEGIN
    DELETE FROM dbrig.changes;
    IF current_setting('transaction_isolation') IN ('repeatable read', 'serializable') THEN
      BEGIN
        ALTER TABLE dbrig.changes ADD CHECK (relation IS NOT DISTINCT FROM 'dbrig.changes'::regclass);
        RAISE SQLSTATE 'DR000';
      EXCEPTION
        WHEN SQLSTATE 'DR000' THEN NULL;
        WHEN check_violation THEN RAISE serialization_failure;
      END;
    END IF;
    IF pg_relation_size('dbrig.changes') > 65536 THEN
      TRUNCATE dbrig.changes;
    END IF;
  END $$`;

const OPEN_TRANSACTIONS = `
  SELECT string_agg(format('Process %s (%s) last ran: %s', pid, state, left(query, 200)), E'\\n')
  FROM pg_stat_activity
  WHERE datname = current_database() AND pid <> pg_backend_pid() AND xact_start < statement_timestamp()`;

/**
 * The procedure lives in pg_catalog, the one schema that every search_path includes. Its SET clauses end with the
 * call. As a replica it fires neither foreign keys nor ordinary triggers, and as the administrator it sees past
 * row-level security. Every open transaction that has written holds a lock on dbrig.changes, so LOCK waits for all.
 */
export function resetProcedure(searchPath: string): string {
  return `${CHECK_SCHEMA}; ${RESTORE_RELATIONS}; ${CLEAR_CHANGES};

  CREATE PROCEDURE pg_catalog.dbrig_reset() LANGUAGE plpgsql SECURITY DEFINER
    SET search_path = ${searchPath}
    SET session_replication_role = replica
    SET lock_timeout = '${RESET_WAIT_SECONDS}s'
    SET jit = off
  AS $$
  BEGIN
    LOCK dbrig.changes IN EXCLUSIVE MODE;
    IF (SELECT count(*) FROM pg_event_trigger WHERE evtname LIKE 'dbrig_track%' AND evtenabled = 'A') < 2 THEN
      RAISE 'its event triggers were dropped or disabled';
    END IF;
    IF EXISTS (SELECT FROM dbrig.changes WHERE by_ddl) THEN
      PERFORM dbrig.check_schema();
    END IF;
    PERFORM dbrig.restore_relations();
    PERFORM dbrig.restore_large_objects();
    PERFORM dbrig.restore_sequences();
    PERFORM dbrig.clear_changes();
  EXCEPTION
    WHEN lock_not_available THEN
      RAISE 'dbrig_reset() timed out after ${RESET_WAIT_SECONDS} s, blocked by an open transaction on another connection'
        USING ERRCODE = SQLSTATE, DETAIL = coalesce((${OPEN_TRANSACTIONS}), 'It has ended since.'),
          HINT = 'Commit or roll back that transaction, or run \`dbrig reset\`, which disconnects it.';
    WHEN serialization_failure THEN
      RAISE 'dbrig_reset() cannot see writes that committed after this transaction began. Call it in a new one.'
        USING ERRCODE = SQLSTATE;
    WHEN OTHERS THEN
      RAISE 'dbrig_reset() cannot restore the seeded state: %. Run \`dbrig reset\`.', SQLERRM USING ERRCODE = SQLSTATE;
  END $$;
  GRANT EXECUTE ON PROCEDURE pg_catalog.dbrig_reset() TO PUBLIC`;
}
