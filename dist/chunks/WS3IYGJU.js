import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{c as A}from"./PAF756R2.js";import{a as G,b as O,c as L,e as k,f as B,g as x}from"./PLH46IL7.js";import{a as c,b as g}from"./OHZQ2ZKU.js";import{a as T}from"./SXU2YM4O.js";import{a as C,b as S,c as F}from"./TZEZFFSS.js";import{randomBytes as ke}from"node:crypto";var ge=`
  SELECT json_build_object('comment', shobj_description(d.oid, 'pg_database'), 'isTemplate', datistemplate,
    'slots', ARRAY(
      SELECT to_json(s) FROM pg_replication_slots s WHERE datoid = d.oid AND to_json(s) ->> 'temporary' IS DISTINCT FROM 'true')
  ) AS found FROM pg_database d WHERE datname = $1`,$=e=>`(SELECT oid FROM pg_database WHERE datname = ${g(e)})`,P=1e5;async function q(e,t,a){let[r]=(await e.query(ge,[t])).rows;if(!r)throw new Error(`The database ${t} does not exist.`);let s=JSON.parse(r.found),i=`SELECT to_json(s) AS row FROM pg_subscription s WHERE subdbid = ${$(t)}`,o=a>=P?(await e.query(i)).rows:[];return{...s,subscriptions:o.map(n=>n.row)}}function j(e,t,a,r){if(r<P)return[];let s=i=>`
    WITH added AS (
      INSERT INTO pg_subscription
      SELECT * FROM jsonb_populate_record(NULL::pg_subscription, ${g(i)} || jsonb_build_object('subdbid', ${$(t)}))
      RETURNING oid, subowner)
    INSERT INTO pg_shdepend SELECT 0, 'pg_subscription'::regclass, oid, 0, 'pg_authid'::regclass, subowner, 'o'
    FROM added WHERE subowner >= 16384`;return[`WITH gone AS (DELETE FROM pg_subscription WHERE subdbid = ${$(e)} RETURNING oid)
     DELETE FROM pg_shdepend WHERE classid = 'pg_subscription'::regclass AND objid IN (SELECT oid FROM gone)`,...a.map(s)]}async function Y(e,t,a){let{rows:r}=await e.query("SELECT gid FROM pg_prepared_xacts WHERE database = $1",[t.database]);r.length!==0&&(await e.query(`ALTER DATABASE ${c(t.database)} ALLOW_CONNECTIONS true`),await A(t,a.signal,async s=>{for(let{gid:i}of r)await s.query(`ROLLBACK PREPARED ${g(i)}`)}))}async function X(e,t){await e.query("SELECT pg_drop_replication_slot(slot_name) FROM pg_replication_slots WHERE database = $1",[t])}async function V(e,t,a){t.length!==0&&await A(e,a.signal,async r=>{await r.query("SET ROLE NONE; SET statement_timeout = 0");for(let{slot_name:s,plugin:i,two_phase:o,failover:n}of t){let d=[!1,o,n].slice(0,n?3:o?2:0);await r.query(`SELECT pg_create_logical_replication_slot(${[g(s),g(i),...d]})`)}})}var J=`-- What ALTER DATABASE changes, told without the name or the number, which a copy does not share.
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
`;var z="c.oid >= 16384",p=e=>`${e} IN (SELECT oid FROM schemas)`,N=e=>`${e} IN (SELECT oid FROM relations)`,b=(e,t)=>({name:e,where:N(t),about:["pg_class",t]}),Re=[{name:"pg_namespace",where:p("c.oid")},{name:"pg_class",where:N("c.oid"),ignore:`relfilenode, relpages, reltuples, relallvisible, relallfrozen, relfrozenxid, relminmxid, reltoastrelid,
      relnatts, relhasindex, relhasrules, relhastriggers, relhassubclass, relispopulated, relacl`},{name:"pg_attribute",where:`${N("attrelid")} AND attnum > 0 AND NOT attisdropped`,about:["pg_class","attrelid"],ignore:"atthasmissing, attmissingval"},{name:"pg_attrdef",where:N("adrelid")},{name:"pg_constraint",where:p("connamespace")},{...b("pg_index","indexrelid"),ignore:"indcheckxmin"},b("pg_inherits","inhrelid"),b("pg_sequence","seqrelid"),b("pg_foreign_table","ftrelid"),{name:"pg_trigger",where:N("tgrelid")},{name:"pg_rewrite",where:N("ev_class")},{name:"pg_policy",where:N("polrelid")},{name:"pg_proc",where:p("pronamespace")},{name:"pg_type",where:p("typnamespace")},{name:"pg_enum",where:"enumtypid IN (SELECT oid FROM types)",about:["pg_type","enumtypid"]},{name:"pg_operator",where:p("oprnamespace")},{name:"pg_opclass",where:p("opcnamespace")},{name:"pg_collation",where:p("collnamespace")},{name:"pg_statistic_ext",where:p("stxnamespace"),ignore:"stxndistinct, stxdependencies"},{name:"pg_ts_config",where:p("cfgnamespace")},{name:"pg_ts_config_map",where:"mapcfg >= 16384",about:["pg_ts_config","mapcfg"]},{name:"pg_ts_dict",where:p("dictnamespace")},{name:"pg_event_trigger",where:"evtname !~ '^dbrig_'"},{name:"pg_aggregate",where:"aggfnoid::oid >= 16384",about:["pg_proc","aggfnoid::oid"]},{name:"pg_range",where:"rngtypid IN (SELECT oid FROM types)",about:["pg_type","rngtypid"]},b("pg_partitioned_table","partrelid"),{name:"pg_publication_namespace",where:z,since:15e4},...["pg_cast","pg_default_acl","pg_extension","pg_publication","pg_publication_rel","pg_language","pg_transform","pg_foreign_server","pg_foreign_data_wrapper","pg_user_mapping","pg_conversion","pg_ts_parser","pg_ts_template","pg_am","pg_opfamily","pg_amop","pg_amproc"].map(e=>({name:e,where:z}))];function Te({name:e,where:t,about:a=[e,"oid"],ignore:r=""}){return`
    SELECT '${a[0]}'::regclass::oid, c.${a[1]}, md5((to_jsonb(c) - '{${r}}'::text[])::text)
    FROM ${e} c WHERE ${t}`}function Q(e){let t=Re.filter(({since:a=0})=>e>=a);return T(J,{catalogs:t.map(Te).join(" UNION ALL ")})}var K=`-- Large objects take no triggers, so each reset compares them all. Most databases have none.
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
`;var Z=`-- One row of JSON for each relation that holds rows, as \`Relation\` in relations.ts. Columns that only some versions have
-- are read through to_jsonb.
WITH RECURSIVE tree (id, member) AS (
  SELECT oid, oid FROM pg_class WHERE relkind IN ('r', 'p', 'm')
  UNION SELECT id, inhrelid FROM tree JOIN pg_inherits ON inhparent = member
), trees AS (
  -- A trigger cannot be given the rows of a foreign table.
  SELECT id, sum(pg_relation_size(member)) > {{small}} AND NOT bool_or(relkind = 'f') AS is_large
  FROM tree JOIN pg_class m ON m.oid = member GROUP BY id
), expressions (relation, position, tree, is_valid) AS (
  SELECT conrelid, 0, conbin::text, convalidated FROM pg_constraint WHERE contype = 'c' AND conrelid <> 0
  UNION ALL SELECT adrelid, adnum, adbin::text, true FROM pg_attrdef
), unsteady AS (
  -- Those that may answer otherwise now than they did for a seeded row.
  SELECT relation, position FROM expressions
  WHERE NOT is_valid OR tree ~ 'SQLVALUEFUNCTION|COERCEVIAIO|COERCETODOMAIN' OR EXISTS (
    SELECT FROM regexp_matches(tree, 'funcid (\\d+)', 'g') called JOIN pg_proc p ON p.oid = called[1]::oid
    WHERE p.oid >= 16384 OR provolatile <> 'i')
)
SELECT json_build_object(
  'id', c.oid, 'name', c.oid::regclass, 'kind', relkind, 'populated', relispopulated,
  -- An extension's access method may keep rows where their size does not show.
  'empty', NOT relispopulated OR (pg_relation_size(c.oid) = 0 AND (relam < 16384 OR relkind = 'p')),
  'columns', ARRAY(
    SELECT quote_ident(attname) FROM pg_attribute a
    WHERE attrelid = c.oid AND attnum > 0 AND NOT attisdropped AND ({{generated}} = ''
      OR ({{generated}} = 's' AND (attrelid, attnum) IN (SELECT * FROM unsteady)))
    ORDER BY attnum),
  'stored', ARRAY(
    SELECT attnum FROM pg_attribute a
    WHERE attrelid = c.oid AND {{generated}} = 's' AND (attrelid, attnum) IN (SELECT * FROM unsteady)),
  'checks', CASE WHEN (c.oid, 0) IN (SELECT * FROM unsteady) THEN relchecks ELSE 0 END,
  'nullable', ARRAY(SELECT conkey[1] FROM pg_constraint WHERE conrelid = c.oid AND contype = 'n' AND NOT convalidated),
  'identity', CASE WHEN relkind = 'r' AND relreplident <> 'f' AND EXISTS (
      SELECT FROM pg_publication_tables t JOIN pg_publication USING (pubname)
      WHERE pubdelete AND format('%I.%I', schemaname, tablename)::regclass IN (SELECT id FROM tree WHERE member = c.oid)
        AND (to_jsonb(t) ->> 'rowfilter' IS NOT NULL OR NOT EXISTS (
          SELECT FROM pg_index WHERE indrelid = c.oid AND indimmediate
            AND CASE relreplident WHEN 'd' THEN indisprimary WHEN 'i' THEN indisreplident END)))
    THEN relreplident END,
  'key', coalesce((
    SELECT array_agg(quote_ident(attname))
    FROM pg_constraint JOIN pg_attribute a ON attrelid = conrelid AND attnum = ANY (conkey)
    WHERE conrelid = c.oid AND contype = 'p' AND NOT condeferrable AND pg_relation_size(c.oid) > {{small}}
    HAVING bool_and(atttypid < 10000 AND {{generated}} = '')), '{}'),
  -- These types read back from their text under any settings.
  'locator', (
    SELECT json_build_object('name', attname, 'position', attnum, 'type', atttypid::regtype)
    FROM pg_constraint JOIN pg_attribute a ON attrelid = conrelid AND attnum = ANY (conkey)
    WHERE conrelid = c.oid AND contype = 'p' AND is_large AND relkind <> 'm' AND {{generated}} = ''
      AND atttypid = ANY ('{int2,int4,int8,numeric,uuid,text,varchar}'::regtype[])
    ORDER BY array_position(conkey, attnum) LIMIT 1),
  'hooks', ARRAY(
    SELECT json_build_object('kind', kind, 'name', name, 'mode', CASE mode WHEN 'A' THEN 'ALWAYS' ELSE 'REPLICA' END)
    FROM (
      SELECT 'TRIGGER', tgname, tgenabled FROM pg_trigger WHERE tgrelid = c.oid
      UNION ALL SELECT 'RULE', rulename, ev_enabled FROM pg_rewrite WHERE ev_class = c.oid
    ) AS hooks (kind, name, mode) WHERE mode IN ('A', 'R'))
) AS relation
FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace JOIN trees ON id = c.oid
WHERE nspname !~ '^pg_' AND nspname NOT IN ('information_schema', 'dbrig')
`;var ee=`-- Notes which rows a statement wrote, for the tables whose locator has this name and position. It must never fail, so it
-- first looks whether the column is still there. Past a limit, comparing the whole table is quicker.
CREATE OR REPLACE FUNCTION {{function}}() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $track$
DECLARE written text[];
BEGIN
  IF (pg_identify_object_as_address('pg_class'::regclass, TG_RELID, {{position}})).object_names[3] = {{text}} THEN
    IF TG_OP = 'INSERT' THEN
      written := ARRAY(SELECT t.{{column}}::text FROM after t LIMIT {{limit}});
    ELSIF TG_OP = 'DELETE' THEN
      written := ARRAY(SELECT t.{{column}}::text FROM before t LIMIT {{limit}});
    ELSE
      written := ARRAY(SELECT t.{{column}}::text FROM before t UNION ALL SELECT t.{{column}}::text FROM after t LIMIT {{limit}});
    END IF;
    IF cardinality(written) = 0 THEN RETURN NULL; END IF;
  END IF;
  INSERT INTO dbrig.changes VALUES (TG_RELID, false, CASE WHEN cardinality(written) < {{limit}} THEN written END);
  RETURN NULL;
END $track$
`;var me=1e3;function f(e){return`
    CREATE TRIGGER dbrig_protect BEFORE UPDATE OR DELETE OR TRUNCATE ON ${e} EXECUTE PROCEDURE dbrig.refuse_write();
    ALTER TABLE ${e} ENABLE ALWAYS TRIGGER dbrig_protect`}function te(e,t){let a=(n,d,E,l)=>`
    CREATE TRIGGER ${n} ${d} ON ${e} ${E} FOR EACH STATEMENT EXECUTE PROCEDURE ${l}();
    ALTER TABLE ${e} ENABLE ALWAYS TRIGGER ${n}`;if(!t)return[a("dbrig_track","BEFORE INSERT OR UPDATE OR DELETE OR TRUNCATE","","dbrig.track_write")];let{name:r,position:s}=t,i=`dbrig.track_rows_${O(`${s} ${r}`)}`,o={function:i,position:s,text:g(r),column:c(r),limit:me};return[T(ee,o),a("dbrig_track","BEFORE TRUNCATE","","dbrig.track_write"),a("dbrig_track_insert","AFTER INSERT","REFERENCING NEW TABLE AS after",i),a("dbrig_track_update","AFTER UPDATE","REFERENCING OLD TABLE AS before NEW TABLE AS after",i),a("dbrig_track_delete","AFTER DELETE","REFERENCING OLD TABLE AS before",i)]}var Se=12e4,Oe=64*1024;async function ae(e,t){let a=t>=Se?"a.attgenerated":"''",{rows:r}=await e.query(T(Z,{generated:a,small:Oe}));return r.map(s=>JSON.parse(s.relation))}var u=({id:e})=>`dbrig.rows_${e}`;function w(e){let t=e.columns.join(", ");return`INSERT INTO ${`${e.name} ${t&&`(${t})`}`} OVERRIDING SYSTEM VALUE SELECT ${t} FROM ${u(e)} seeded`}function Le(e){let{name:t,columns:a,key:r}=e;if(e.empty)return[`DELETE FROM ONLY ${t}`];if(r.length===0)return[`DELETE FROM ONLY ${t}`,w(e)];let s=r.map(o=>`present.${o} = seeded.${o}`).join(" AND "),i=o=>`ROW(${a.map(n=>`${o}.${n}`).join(", ")})`;return[`DELETE FROM ONLY ${t} present WHERE NOT EXISTS (
      SELECT FROM ${u(e)} seeded WHERE ${s} AND record_image_eq(${i("present")}, ${i("seeded")}))`,`${w(e)} WHERE NOT EXISTS (SELECT FROM ONLY ${t} present WHERE ${s})`]}function be(e,{name:t,type:a}){let r=`WHERE ${c(t)} = ANY ($1::${a}[])`;return[`DELETE FROM ONLY ${e.name} ${r}`,...e.empty?[]:[`${w(e)} ${r}`]]}function ue({id:e,name:t,hooks:a,stored:r,checks:s,nullable:i,identity:o}){let n=l=>`UPDATE pg_class SET ${l} WHERE oid = ${e}`,d=(l,_)=>`UPDATE pg_attribute SET ${l} WHERE attrelid = ${e} AND attnum IN (${_})`,E=a.map(({kind:l,name:_,mode:I})=>[`ALTER TABLE ONLY ${t} DISABLE ${l} ${c(_)}`,`ALTER TABLE ONLY ${t} ENABLE ${I} ${l} ${c(_)}`]);return s>0&&E.push([n("relchecks = 0"),n(`relchecks = ${s}`)]),o&&E.push([n("relreplident = 'f'"),n(`relreplident = '${o}'`)]),r.length>0&&E.push([d("attgenerated = ''",r),d("attgenerated = 's'",r)]),i.length>0&&E.push([d("attnotnull = false",i),d("attnotnull = true",i)]),E}function he(e){let t=`REFRESH MATERIALIZED VIEW ${e.name} WITH NO DATA`;if(!e.populated)return[t];let a=r=>`UPDATE pg_class SET ${r} WHERE oid = ${e.id}`;return[t,a("relkind = 'r', relhasrules = false, relispopulated = true"),...e.empty?[]:[w(e)],a("relkind = 'm', relhasrules = true")]}var Ie={r:Le,m:he,p:()=>[]};function re(e){let{id:t,name:a,kind:r,columns:s,empty:i,locator:o}=e,n=r==="r"?ue(e):[],d=[n.map(([l])=>l),Ie[r](e),r==="r"&&o?be(e,o):void 0,n.map(([,l])=>l).reverse()].map(l=>l?`ARRAY[${l.map(g).join(", ")}]::text[]`:"NULL"),E=[`INSERT INTO dbrig.relations VALUES (${t}, ${o?g(o.name):"NULL"}, ${d})`];return r!=="m"&&E.push(...te(a,o)),i||(E.push(`CREATE TABLE ${u(e)} AS SELECT ${s.join(", ")} FROM ONLY ${a}`),o&&E.push(`CREATE INDEX ON ${u(e)} (${c(o.name)})`),E.push(f(u(e)))),E.join(`;
`)}var se=`-- DISABLE TRIGGER ALL and then ENABLE TRIGGER ALL, which fixture loaders run, lose the triggers' ALWAYS.
CREATE FUNCTION dbrig.check_schema() RETURNS void LANGUAGE plpgsql AS $$
DECLARE
  lapsed record;
  changed text;
BEGIN
  FOR lapsed IN SELECT tgrelid, tgname FROM pg_trigger WHERE tgname LIKE 'dbrig\\_track%' AND tgenabled <> 'A' LOOP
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
        SELECT string_agg(format('Process %s (%s) last ran: %s', pid, state, left(query, 200)), E'\\n')
        FROM pg_stat_activity
        WHERE datname = current_database() AND pid <> pg_backend_pid() AND xact_start < statement_timestamp()
      ), 'It has ended since.'),
      HINT = 'Commit or roll back that transaction, or run \`dbrig reset\`, which disconnects it.';
  WHEN serialization_failure THEN
    RAISE 'dbrig_reset() cannot see writes that committed after this transaction began. Call it in a new one.'
      USING ERRCODE = SQLSTATE;
  WHEN OTHERS THEN
    RAISE 'dbrig_reset() cannot restore the seeded state: %. Run \`dbrig reset\`.', SQLERRM USING ERRCODE = SQLSTATE;
END $$;
GRANT EXECUTE ON PROCEDURE pg_catalog.dbrig_reset() TO PUBLIC;
`;var ie=`-- Nothing fires when a sequence moves, so each is looked at. RESTART comes first because \`setval\` alone would
-- outlive a rollback of the reset, and would leave other sessions the values that they have cached.
-- A sequence that has given no value yet does not show its position, so that one is always set.
CREATE TABLE dbrig.sequences (id oid NOT NULL, value bigint NOT NULL, called boolean NOT NULL);

DO $$
DECLARE id regclass;
BEGIN
  FOR id IN SELECT oid FROM pg_class WHERE relkind = 'S' AND relpersistence <> 't' LOOP
    EXECUTE format('INSERT INTO dbrig.sequences SELECT $1, last_value, is_called FROM %s', id) USING id;
  END LOOP;
END $$;

CREATE FUNCTION dbrig.restore_sequences() RETURNS void LANGUAGE plpgsql AS $$
DECLARE moved record;
BEGIN
  FOR moved IN SELECT * FROM dbrig.sequences
    WHERE pg_sequence_last_value(id) IS DISTINCT FROM CASE WHEN called THEN value END
  LOOP
    EXECUTE format('ALTER SEQUENCE %s RESTART', moved.id::regclass);
    PERFORM setval(moved.id, moved.value, moved.called);
  END LOOP;
  PERFORM setval(id, value, false) FROM dbrig.sequences WHERE NOT called;
END $$;
`;import{setTimeout as oe}from"node:timers/promises";var we=15e4,De=`
  SELECT statement FROM pg_database d, LATERAL (
    SELECT 1, format('ALTER DATABASE %I OWNER TO %I', $2::text, pg_get_userbyid(datdba))
    UNION ALL SELECT 2, format('ALTER DATABASE %I CONNECTION LIMIT %s', $2, datconnlimit)
    UNION ALL SELECT 3, format('SECURITY LABEL FOR %I ON DATABASE %I IS %L', provider, $2, label)
      FROM pg_shseclabel WHERE classoid = 'pg_database'::regclass AND objoid = d.oid
    UNION ALL SELECT 4, format('REVOKE ALL ON DATABASE %I FROM PUBLIC, %I', $2, pg_get_userbyid(datdba))
      WHERE datacl IS NOT NULL
    UNION ALL SELECT 5, format('GRANT %s ON DATABASE %I TO %s %s', privilege_type, $2,
        CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END,
        CASE WHEN is_grantable THEN 'WITH GRANT OPTION' END)
      FROM aclexplode(datacl)
  ) AS steps (position, statement)
  WHERE datname = $1 ORDER BY position`,ye=`
  INSERT INTO pg_db_role_setting (setdatabase, setrole, setconfig)
  SELECT target.oid, setrole, setconfig
  FROM pg_db_role_setting JOIN pg_database source ON source.oid = setdatabase, pg_database target
  WHERE source.datname = $1 AND target.datname = $2`;async function D(e){return Number((await e.query("SHOW server_version_num")).rows[0].server_version_num)}async function y(e,t){return(await e.query("SELECT FROM pg_database WHERE datname = $1",[t])).rowCount===1}var M="SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = ANY ($1)",Fe=40;async function U({client:e,again:t},a,r){for(let E=0;E<25&&(await e.query(M,[a])).rowCount;E++)await oe(2);let s=new AbortController,i=()=>oe(Fe,void 0,{signal:s.signal}),{processID:o}=e;async function n(E){let l="EXISTS (SELECT FROM pg_locks WHERE pid = $2 AND classid = 'pg_database'::regclass AND granted)";for(;!s.signal.aborted;await i())await E.query(`${M} AND ${l}`,[a,o])}let d=i().then(()=>t(n)).catch(()=>{});try{await e.query(r)}finally{s.abort(),await d}}async function H(e,t,a,{inUse:r=!1}={}){let{client:s,version:i}=e,o=i>=we?"STRATEGY FILE_COPY":"",n=`CREATE DATABASE ${c(a)} TEMPLATE ${c(t)} ${o}`;await(r?U(e,[t],n):s.query(n));try{let{rows:d}=await s.query(De,[t,a]);await s.query(d.map(E=>E.statement).join(";")),await s.query(ye,[t,a])}catch(d){throw await m(e,a),d}}async function m({client:e},t){await y(e,t)&&(await e.query(`ALTER DATABASE ${c(t)} ALLOW_CONNECTIONS false IS_TEMPLATE false`),await e.query(M,[[t]]),await X(e,t),await e.query(`DROP DATABASE ${c(t)}`))}var ne=`-- ALTER TABLE can rewrite rows or switch tracking off, so the table that it names counts as written.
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
`;var Ee=`-- Writers only ever append to dbrig.changes, and it has no key. So they cannot wait for each other there, and since they
-- never read it, it gives serializable transactions nothing to conflict on. It is unlogged, so that no publication or
-- slot shows it. A crash empties it, and the row of dbrig.intact with it.
--   locators  values of the relation's locator, outside which no row changed; NULL if any row may have
CREATE UNLOGGED TABLE dbrig.changes (relation oid, by_ddl boolean NOT NULL, locators text[])
  WITH (autovacuum_enabled = false);
CREATE UNLOGGED TABLE dbrig.intact AS SELECT true AS intact;

-- See relations.ts.
CREATE TABLE dbrig.relations (
  id oid PRIMARY KEY, locator name, opening text[] NOT NULL, whole text[] NOT NULL, located text[], closing text[] NOT NULL
);

CREATE FUNCTION dbrig.track_write() RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER AS $$
BEGIN
  INSERT INTO dbrig.changes VALUES (TG_RELID, false);
  RETURN NULL;
END $$;

-- A clean-up that empties every table of every schema would otherwise change what a reset returns to.
CREATE FUNCTION dbrig.refuse_write() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  RAISE 'dbrig.% holds the seeded state for dbrig_reset() and cannot be changed', TG_TABLE_NAME
    USING HINT = 'Leave the schema dbrig out of this clean-up.';
END $$;
`;var Ue=11e4,He=`
  SET default_transaction_read_only = off; SET statement_timeout = 0; SET ROLE NONE;
  SET search_path = pg_catalog; SET session_replication_role = replica; SET standard_conforming_strings = on`,We=`
  SELECT concat_ws(', ', 'pg_catalog', string_agg(quote_ident(nspname), ', ' ORDER BY nspname <> 'public', oid),
    'pg_temp') AS path
  FROM pg_namespace WHERE nspname !~ '^pg_' AND nspname <> 'information_schema'`,ve=["relations","sequences","large_objects","seeded_definitions","owned","seeded_unwatched"];async function Ge(e){if((await e.query("SELECT FROM pg_extension WHERE extname = 'timescaledb'")).rowCount===0)return;let[t]=(await e.query("SELECT hypertable_name AS name FROM timescaledb_information.hypertables")).rows;if(t)throw new S(`\`reset: true\` cannot restore TimescaleDB's hypertables exactly, and ${t.name} is one.`,{hint:"Remove `reset: true`. `dbrig reset` and `copies` work with hypertables."})}async function de(e){await e.query(He);let t=await D(e);if(t<Ue)throw new S("`reset: true` needs PostgreSQL 11 or later: older servers have no procedures.",{hint:"Use a newer image, or remove `reset: true` and run `dbrig reset`, which works without it."});await Ge(e),await e.query("SET jit = off");let a=await ae(e,t),{path:r}=(await e.query(We)).rows[0],s=["CREATE SCHEMA dbrig; COMMENT ON SCHEMA dbrig IS 'The seeded state, kept for dbrig_reset()'",Ee,...a.map(re),ie,K,Q(t),...ve.map(i=>f(`dbrig.${i}`)),T(se,{path:r,wait:G}),ne];for(let i of s)await e.query(i)}var ce=63,W="The seeded state, kept by dbrig: ";function h({admin:e},t,a){let r={...e,database:e.database==="postgres"?"template1":"postgres"},s=i=>A(r,t.signal,i);return s(async i=>(await i.query("SET statement_timeout = 0; SET lock_timeout = 0; SET default_transaction_read_only = off"),a({client:i,again:s,version:await D(i)})))}async function v(e,{admin:t},a){let r=L(t.database),s="SELECT shobj_description(oid, 'pg_database') AS notes FROM pg_database WHERE datname = $1",[i]=(await e.client.query(s,[r])).rows;if(!i?.notes?.startsWith(W))throw B(t.database);let o=JSON.parse(i.notes.slice(W.length)),{comment:n,isTemplate:d}=o;try{await H(e,r,a),await e.client.query(`ALTER DATABASE ${c(a)} IS_TEMPLATE ${d};
      COMMENT ON DATABASE ${c(a)} IS ${n===null?"NULL":g(n)}`)}catch(E){throw new C(`Could not copy the seeded state of ${t.database}: ${F(E)}`,{cause:E})}return o}async function vt(e,t,a){let r=`dbrig_seeded_${ke(6).toString("hex")}`;try{return await h(e,t,s=>v(s,e,r)),await a(r)}finally{let s={...t,signal:AbortSignal.timeout(1e4)};await h(e,s,i=>m(i,r))}}async function Be(e,t){let{client:a,version:r}=e,[s]=(await a.query("SELECT gid FROM pg_prepared_xacts WHERE database = $1",[t])).rows;if(s)throw new C(`a script left the prepared transaction ${s.gid} open, which no copy can hold.`);let i=await q(a,t,r);await H(e,t,L(t),{inUse:!0});let o=c(L(t));await a.query(`ALTER DATABASE ${o} ALLOW_CONNECTIONS false;
    COMMENT ON DATABASE ${o} IS ${g(W+JSON.stringify(i))}`),await a.query("SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = $1",[L(t)])}async function xe(e,t,a,r){let{client:s,version:i}=e,o={...t.admin,database:a},[n,d]=[`dbrig_next_${O(a)}`,`dbrig_old_${O(a)}`];await s.query("SELECT pg_advisory_lock(hashtext($1))",[a]);for(let R of[n,d])await m(e,R);let E=await v(e,t,n),{slots:l,subscriptions:_}=a===t.admin.database?E:{slots:[],subscriptions:[]},I=(R,le)=>`ALTER DATABASE ${c(R)} RENAME TO ${c(le)}`;try{await Y(s,o,r);let R=[...await y(s,a)?[I(a,d)]:[],...j(d,n,_,i),I(n,a)];await U(e,[a,n],R.join(";"))}catch(R){throw r.signal.throwIfAborted(),await m(e,n),new C(`Could not replace ${a}, which stays as it was: ${F(R)}`,{cause:R})}await m(e,d),await V(o,l,r)}var Gt={record:(e,t)=>k(e,t,async()=>{e.spec.reset&&await A(e.admin,t.signal,de),await h(e,t,a=>Be(a,e.admin.database))}),restore:(e,t,a)=>h(e,a,r=>xe(r,e,t,a))},kt={clone:(e,t,a)=>h(e,a,async r=>{if(t===""||Buffer.byteLength(t)>ce)throw new S(`"${t}" cannot name a copy: PostgreSQL takes names of 1 to ${ce} bytes.`);if(await y(r.client,t))throw x(t);let{slots:s,subscriptions:i}=await v(r,e,t),o=[...s.map(n=>`the slot ${n.slot_name}`),...i.map(n=>`the subscription ${JSON.parse(n).subname}`)];o.length>0&&a.reporter.warn(`${t} lacks ${o.join(" and ")}, which only one database can have.`)})};export{De as a,m as b,h as c,vt as d,Gt as e,kt as f};
