-- Large objects take no triggers, so each reset compares them all. Most databases have none.
CREATE TABLE dbrig.large_objects AS
  SELECT oid AS id, lomowner AS owner, lo_get(oid) AS content,
    concat_ws(';', format('ALTER LARGE OBJECT %s OWNER TO %s', oid, lomowner::regrole), (
      SELECT string_agg(format('GRANT %s ON LARGE OBJECT %s TO %s %s', privilege_type, m.oid,
        CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END,
        CASE WHEN is_grantable THEN 'WITH GRANT OPTION' END), ';')
      FROM aclexplode(lomacl))) AS grants
  FROM pg_largeobject_metadata m;

CREATE FUNCTION dbrig.restore_large_objects() RETURNS void LANGUAGE plpgsql AS $$
DECLARE lost record;
BEGIN
  PERFORM lo_unlink(m.oid) FROM pg_largeobject_metadata m LEFT JOIN dbrig.large_objects seeded ON id = m.oid
  WHERE id IS NULL OR owner <> lomowner OR content <> lo_get(m.oid);
  FOR lost IN SELECT * FROM dbrig.large_objects
    WHERE NOT EXISTS (SELECT FROM pg_largeobject_metadata m WHERE m.oid = id)
  LOOP
    PERFORM lo_from_bytea(lost.id, lost.content);
    EXECUTE lost.grants;
  END LOOP;
END $$;
