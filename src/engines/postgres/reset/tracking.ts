/**
 * Writers only ever append to `dbrig.changes`, and it has no key. So they cannot wait for each other there, and
 * since they never read it, it gives serializable transactions nothing to conflict on.
 */
export const TRACK_WRITES = `
  CREATE TABLE dbrig.changes (relation oid, by_ddl boolean NOT NULL) WITH (autovacuum_enabled = false);
  ALTER TABLE dbrig.changes REPLICA IDENTITY FULL;

  CREATE FUNCTION dbrig.track_write() RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER AS $$
  BEGIN
    INSERT INTO dbrig.changes VALUES (TG_RELID, false);
    RETURN NULL;
  END $$`;

/** ALTER TABLE can rewrite rows or switch tracking off, so the table that it names counts as written. */
export const TRACK_DDL = `
  CREATE FUNCTION dbrig.track_ddl() RETURNS event_trigger
  LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
  BEGIN
    IF TG_EVENT = 'sql_drop' THEN
      INSERT INTO dbrig.changes SELECT NULL, true FROM pg_event_trigger_dropped_objects()
      WHERE original AND NOT is_temporary LIMIT 1;
    ELSE
      INSERT INTO dbrig.changes
      SELECT CASE WHEN classid = 'pg_class'::regclass THEN objid END, TG_TAG <> 'REFRESH MATERIALIZED VIEW'
      FROM pg_event_trigger_ddl_commands() WHERE schema_name IS DISTINCT FROM 'pg_temp';
    END IF;
  END $$;

  CREATE EVENT TRIGGER dbrig_track_drop ON sql_drop EXECUTE PROCEDURE dbrig.track_ddl();
  ALTER EVENT TRIGGER dbrig_track_drop ENABLE ALWAYS;
  CREATE EVENT TRIGGER dbrig_track_ddl ON ddl_command_end EXECUTE PROCEDURE dbrig.track_ddl();
  ALTER EVENT TRIGGER dbrig_track_ddl ENABLE ALWAYS`;

export const REFUSE_WRITES = `
  CREATE FUNCTION dbrig.refuse_write() RETURNS trigger LANGUAGE plpgsql AS $$
  BEGIN
    RAISE 'dbrig.% holds the seeded state for dbrig_reset() and cannot be changed', TG_TABLE_NAME
      USING HINT = 'Leave the schema dbrig out of this clean-up.';
  END $$`;

/** A clean-up that empties every table of every schema would otherwise change what a reset returns to. */
export function protect(table: string): string {
  return `
    CREATE TRIGGER dbrig_protect BEFORE UPDATE OR DELETE OR TRUNCATE ON ${table} EXECUTE PROCEDURE dbrig.refuse_write();
    ALTER TABLE ${table} ENABLE ALWAYS TRIGGER dbrig_protect`;
}

/** A statement's triggers fire only on the table that it names, so partitions and parents each get one. */
export function trackWrites(table: string): string {
  return `
    CREATE TRIGGER dbrig_track BEFORE INSERT OR UPDATE OR DELETE OR TRUNCATE ON ${table}
      FOR EACH STATEMENT EXECUTE PROCEDURE dbrig.track_write();
    ALTER TABLE ${table} ENABLE ALWAYS TRIGGER dbrig_track`;
}
