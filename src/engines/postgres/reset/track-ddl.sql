-- ALTER TABLE can rewrite rows or switch tracking off, so the table that it names counts as written.
CREATE FUNCTION dbrig.track_ddl() RETURNS event_trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  IF TG_EVENT = 'sql_drop' THEN
    INSERT INTO dbrig.changes (relation, by_ddl) SELECT NULL, true FROM pg_event_trigger_dropped_objects()
    WHERE original AND NOT is_temporary LIMIT 1;
  ELSE
    INSERT INTO dbrig.changes (relation, by_ddl)
    SELECT CASE WHEN classid = 'pg_class'::regclass THEN objid END, TG_TAG <> 'REFRESH MATERIALIZED VIEW'
    FROM pg_event_trigger_ddl_commands() WHERE schema_name IS DISTINCT FROM 'pg_temp';
  END IF;
END $$;

CREATE EVENT TRIGGER dbrig_track_drop ON sql_drop EXECUTE PROCEDURE dbrig.track_ddl();
ALTER EVENT TRIGGER dbrig_track_drop ENABLE ALWAYS;
CREATE EVENT TRIGGER dbrig_track_ddl ON ddl_command_end EXECUTE PROCEDURE dbrig.track_ddl();
ALTER EVENT TRIGGER dbrig_track_ddl ENABLE ALWAYS;
