-- DISABLE TRIGGER ALL and then ENABLE TRIGGER ALL, which fixture loaders run, lose the triggers' ALWAYS.
CREATE FUNCTION dbrig.check_schema() RETURNS void LANGUAGE plpgsql AS $$
DECLARE
  lapsed record;
  changed text;
BEGIN
  FOR lapsed IN SELECT tgrelid, tgname FROM pg_trigger WHERE tgname LIKE 'dbrig\_track%' AND tgenabled <> 'A' LOOP
    EXECUTE format('ALTER TABLE %s ENABLE ALWAYS TRIGGER %I', lapsed.tgrelid::regclass, lapsed.tgname);
  END LOOP;
  changed := dbrig.changed_definition();
  IF changed IS NOT NULL THEN
    RAISE 'the schema changed (%)', changed;
  END IF;
END $$;

-- A write through a parent may have reached any table below it.
CREATE FUNCTION dbrig.restore_relations() RETURNS void LANGUAGE plpgsql AS $$
DECLARE
  written record;
  kept dbrig.relations;
  locators text[];
  step text;
BEGIN
  FOR written IN
    WITH RECURSIVE sources AS (
      SELECT relation, bool_or(changes.locators IS NULL) OR sum(cardinality(changes.locators)) > 10000 AS is_whole
      FROM dbrig.changes GROUP BY relation
    ), reached (id, source, is_whole) AS (
      SELECT relation, relation, is_whole FROM sources
      UNION SELECT inhrelid, source, is_whole FROM reached, LATERAL (SELECT inhrelid FROM pg_inherits WHERE inhparent = id OFFSET 0) heirs
    )
    SELECT id, array_agg(source) AS sources, bool_or(is_whole) AS is_whole, bool_or(id <> source) AS inherits
    FROM reached GROUP BY id ORDER BY id
  LOOP
    SELECT * INTO kept FROM dbrig.relations WHERE id = written.id;
    IF NOT FOUND THEN
      -- An extension can add a partition without any DDL event.
      IF written.inherits AND (SELECT relkind = 'r' AND relpersistence <> 't' FROM pg_class WHERE oid = written.id) THEN
        RAISE 'the schema changed (table %)', written.id::regclass;
      END IF;
      CONTINUE;
    END IF;
    IF written.is_whole OR kept.located IS NULL OR (written.inherits AND EXISTS (
      SELECT FROM dbrig.relations WHERE id = ANY (written.sources) AND locator IS DISTINCT FROM kept.locator))
    THEN
      FOREACH step IN ARRAY kept.opening || kept.whole || kept.closing LOOP
        EXECUTE step;
      END LOOP;
    ELSE
      locators := ARRAY(SELECT DISTINCT unnest(changes.locators) FROM dbrig.changes WHERE relation = ANY (written.sources));
      FOREACH step IN ARRAY kept.opening || kept.located || kept.closing LOOP
        EXECUTE step USING locators;
      END LOOP;
    END IF;
  END LOOP;
END $$;

-- Above READ COMMITTED the caller's snapshot hides writes that committed after it was taken. Validating a
-- constraint reads the newest rows whatever the snapshot, and so finds their entries. It admits only the entry
-- that adding it makes.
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
END $$;

-- The procedure lives in pg_catalog, the one schema that every search_path includes. Its SET clauses end with the call.
-- As a replica it fires neither foreign keys nor ordinary triggers, and as the administrator it sees past row-level
-- security. Every open transaction that has written holds a lock on dbrig.changes, so LOCK waits for all.
CREATE PROCEDURE pg_catalog.dbrig_reset() LANGUAGE plpgsql SECURITY DEFINER
  SET search_path = {{path}}
  SET session_replication_role = replica
  SET lock_timeout = '{{wait}}s'
  SET client_min_messages = error
  SET jit = off
AS $$
BEGIN
  LOCK dbrig.changes IN EXCLUSIVE MODE;
  IF (SELECT count(*) FROM pg_event_trigger WHERE evtname LIKE 'dbrig_track%' AND evtenabled = 'A') < 2 THEN
    RAISE 'its event triggers were dropped or disabled';
  END IF;
  IF NOT EXISTS (SELECT FROM dbrig.intact) THEN
    INSERT INTO dbrig.changes SELECT id, true FROM dbrig.relations;
    INSERT INTO dbrig.intact VALUES (true);
  END IF;
  IF EXISTS (SELECT FROM dbrig.changes WHERE by_ddl) OR dbrig.unwatched() IS DISTINCT FROM (TABLE dbrig.seeded_unwatched) THEN
    PERFORM dbrig.check_schema();
  END IF;
  PERFORM dbrig.restore_relations();
  PERFORM dbrig.restore_large_objects();
  PERFORM dbrig.restore_sequences();
  PERFORM dbrig.clear_changes();
EXCEPTION
  WHEN lock_not_available THEN
    RAISE 'dbrig_reset() timed out after {{wait}} s, blocked by an open transaction on another connection'
      USING ERRCODE = SQLSTATE, DETAIL = coalesce((
        SELECT string_agg(format('Process %s (%s) last ran: %s', pid, state, left(query, 200)), E'\n')
        FROM pg_stat_activity
        WHERE datname = current_database() AND pid <> pg_backend_pid() AND xact_start < statement_timestamp()
      ), 'It has ended since.'),
      HINT = 'Commit or roll back that transaction, or run `dbrig reset`, which disconnects it.';
  WHEN serialization_failure THEN
    RAISE 'dbrig_reset() cannot see writes that committed after this transaction began. Call it in a new one.'
      USING ERRCODE = SQLSTATE;
  WHEN OTHERS THEN
    RAISE 'dbrig_reset() cannot restore the seeded state: %. Run `dbrig reset`.', SQLERRM USING ERRCODE = SQLSTATE;
END $$;
GRANT EXECUTE ON PROCEDURE pg_catalog.dbrig_reset() TO PUBLIC;
