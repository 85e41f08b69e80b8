-- What ALTER DATABASE changes, told without the name or the number, which a copy does not share.
CREATE FUNCTION dbrig.database_properties() RETURNS text LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  RETURN (
    SELECT concat_ws(' ', datdba, datconnlimit, datistemplate, dattablespace, shobj_description(d.oid, 'pg_database'),
      ARRAY(SELECT (grantee, privilege_type, is_grantable)::text FROM aclexplode(coalesce(datacl, acldefault('d', datdba))) ORDER BY 1),
      ARRAY(SELECT (setrole, setting)::text FROM pg_db_role_setting, unnest(setconfig) setting WHERE setdatabase = d.oid ORDER BY 1))
    FROM pg_database d WHERE datname = current_database());
END $$;

-- A quick digest of what can change with no event trigger firing: REASSIGN OWNED, event triggers, and the database itself.
CREATE FUNCTION dbrig.unwatched() RETURNS text LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  RETURN concat_ws(' ', dbrig.database_properties(),
    ARRAY(SELECT (evtname, evtenabled, evtowner)::text FROM pg_event_trigger WHERE evtname !~ '^dbrig_' ORDER BY 1),
    -- REASSIGN OWNED takes all of a role's objects, so one of each owner shows it.
    ARRAY(SELECT (SELECT refobjid FROM pg_shdepend s WHERE deptype = 'o' AND (s.classid, s.objid) = (o.classid, o.objid)
      AND dbid = (SELECT oid FROM pg_database WHERE datname = current_database())) FROM dbrig.owned o));
END $$;

CREATE TABLE dbrig.owned AS
  SELECT DISTINCT ON (refobjid) classid, objid FROM pg_shdepend
  WHERE deptype = 'o' AND dbid = (SELECT oid FROM pg_database WHERE datname = current_database())
    AND classid <> 'pg_largeobject'::regclass
  ORDER BY refobjid, objid;
CREATE TABLE dbrig.seeded_unwatched AS SELECT dbrig.unwatched();

CREATE FUNCTION dbrig.definitions() RETURNS TABLE (catalog oid, id oid, digest text)
LANGUAGE sql SET search_path = pg_catalog, pg_temp AS $$
  WITH schemas AS (
    SELECT oid FROM pg_namespace WHERE nspname !~ '^pg_' AND nspname NOT IN ('information_schema', 'dbrig')
  ), relations AS (SELECT oid FROM pg_class WHERE relnamespace IN (SELECT oid FROM schemas)),
  types AS (SELECT oid FROM pg_type WHERE typnamespace IN (SELECT oid FROM schemas))
  {{catalogs}}
  -- A grant that is revoked again leaves the default written out, which is no change.
  UNION ALL SELECT 'pg_class'::regclass::oid, c.oid, md5(relacl::text) FROM pg_class c
  WHERE c.oid IN (SELECT oid FROM relations)
    AND relacl <> acldefault(CASE relkind WHEN 'S' THEN 's' ELSE 'r' END::"char", relowner)
  UNION ALL SELECT 'pg_class'::regclass::oid, c.oid, md5(toast.reloptions::text)
  FROM pg_class c JOIN pg_class toast ON toast.oid = c.reltoastrelid
  WHERE c.oid IN (SELECT oid FROM relations) AND toast.reloptions IS NOT NULL
  UNION ALL SELECT classoid, objoid, md5(objsubid || description) FROM pg_description
  WHERE (objoid >= 16384 OR classoid = 'pg_namespace'::regclass) AND classoid <> 'pg_largeobject'::regclass
    AND coalesce((pg_identify_object(classoid, objoid, 0)).schema, '') !~ '^pg_temp'
  UNION ALL SELECT classoid, objoid, md5(concat(objsubid, provider, label)) FROM pg_seclabel
  UNION ALL SELECT classid, objid, md5(concat(refobjid, deptype)) FROM pg_depend
  WHERE refclassid = 'pg_extension'::regclass
    OR (classid = 'pg_class'::regclass AND refobjsubid > 0 AND objid IN (SELECT seqrelid FROM pg_sequence)
      AND objid IN (SELECT oid FROM relations))
  UNION ALL SELECT 0, 0, md5(dbrig.database_properties())
$$;

CREATE FUNCTION dbrig.describe(catalog oid, id oid) RETURNS text LANGUAGE sql AS $$
  SELECT CASE catalog WHEN 0 THEN 'the properties of the database' ELSE pg_describe_object(catalog, id, 0) END
$$;

CREATE TABLE dbrig.seeded_definitions AS SELECT *, dbrig.describe(catalog, id) AS description FROM dbrig.definitions();

CREATE FUNCTION dbrig.changed_definition() RETURNS text LANGUAGE sql AS $$
  SELECT coalesce(seeded.description, dbrig.describe(catalog, id), 'an object')
  FROM dbrig.seeded_definitions seeded FULL JOIN dbrig.definitions() present USING (catalog, id, digest)
  WHERE seeded.digest IS NULL OR present.digest IS NULL
  ORDER BY catalog <> 'pg_class'::regclass, id LIMIT 1
$$;
