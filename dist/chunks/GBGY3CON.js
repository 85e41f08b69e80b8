import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{c as O}from"./PAF756R2.js";import{a as S,b as D,c as R,d as h,e as $,f}from"./SOUFSHTZ.js";import{a as i,b as F}from"./OHZQ2ZKU.js";import"./PYETXJZB.js";import{a as A,b as g,c as m}from"./YAXJF53R.js";import"./IXH2G4BB.js";import{randomUUID as Te}from"node:crypto";var j="c.oid >= 16384",n=e=>`${e} IN (SELECT oid FROM schemas)`,o=e=>`${e} IN (SELECT oid FROM relations)`,T=(e,t)=>({name:e,where:o(t),about:["pg_class",t]}),V=[{name:"pg_namespace",where:n("c.oid")},{name:"pg_class",where:o("c.oid"),ignore:`relfilenode, relpages, reltuples, relallvisible, relallfrozen, relfrozenxid, relminmxid, reltoastrelid,
      relnatts, relhasindex, relhasrules, relhastriggers, relhassubclass, relispopulated, relacl`},{name:"pg_attribute",where:`${o("attrelid")} AND attnum > 0 AND NOT attisdropped`,about:["pg_class","attrelid"],ignore:"atthasmissing, attmissingval"},{name:"pg_attrdef",where:o("adrelid")},{name:"pg_constraint",where:n("connamespace")},{...T("pg_index","indexrelid"),ignore:"indcheckxmin"},T("pg_inherits","inhrelid"),T("pg_sequence","seqrelid"),T("pg_foreign_table","ftrelid"),{name:"pg_trigger",where:o("tgrelid")},{name:"pg_rewrite",where:o("ev_class")},{name:"pg_policy",where:o("polrelid")},{name:"pg_proc",where:n("pronamespace")},{name:"pg_type",where:n("typnamespace")},{name:"pg_enum",where:"enumtypid IN (SELECT oid FROM types)",about:["pg_type","enumtypid"]},{name:"pg_operator",where:n("oprnamespace")},{name:"pg_opclass",where:n("opcnamespace")},{name:"pg_collation",where:n("collnamespace")},{name:"pg_statistic_ext",where:n("stxnamespace"),ignore:"stxndistinct, stxdependencies"},{name:"pg_ts_config",where:n("cfgnamespace")},{name:"pg_ts_config_map",where:"mapcfg >= 16384",about:["pg_ts_config","mapcfg"]},{name:"pg_ts_dict",where:n("dictnamespace")},{name:"pg_event_trigger",where:"evtname !~ '^dbrig_'"},...["pg_cast","pg_default_acl","pg_extension","pg_foreign_server","pg_publication","pg_publication_rel"].map(e=>({name:e,where:j}))];function X({name:e,where:t,about:r=[e,"oid"],ignore:a=""}){return`
    SELECT '${r[0]}'::regclass::oid, c.${r[1]}, md5((to_jsonb(c) - '{${a}}'::text[])::text)
    FROM ${e} c WHERE ${t}`}var J=`
  SELECT 'pg_class'::regclass::oid, c.oid, md5(relacl::text) FROM pg_class c
  WHERE ${o("c.oid")} AND relacl <> acldefault(CASE relkind WHEN 'S' THEN 's' ELSE 'r' END::"char", relowner)`,w=`
  CREATE FUNCTION dbrig.definitions() RETURNS TABLE (catalog oid, id oid, digest text)
  LANGUAGE sql SET search_path = pg_catalog, pg_temp AS $$
    WITH schemas AS (
      SELECT oid FROM pg_namespace WHERE nspname !~ '^pg_' AND nspname NOT IN ('information_schema', 'dbrig')
    ), relations AS (SELECT oid FROM pg_class WHERE ${n("relnamespace")}),
    types AS (SELECT oid FROM pg_type WHERE ${n("typnamespace")})
    ${[...V.map(X),J].join(" UNION ALL ")}
  $$;

  CREATE TABLE dbrig.seeded_definitions AS
    SELECT *, pg_describe_object(catalog, id, 0) AS description FROM dbrig.definitions();

  CREATE FUNCTION dbrig.changed_definition() RETURNS text LANGUAGE sql AS $$
    SELECT coalesce(seeded.description, pg_describe_object(catalog, id, 0), 'an object')
    FROM dbrig.seeded_definitions seeded FULL JOIN dbrig.definitions() present USING (catalog, id, digest)
    WHERE seeded.digest IS NULL OR present.digest IS NULL
    ORDER BY catalog <> 'pg_class'::regclass, id LIMIT 1
  $$`;var U=`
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
  END $$`;var K=`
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
  END $$`,Q=`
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
  END $$`,z=`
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
  END $$`,Z=`
  SELECT string_agg(format('Process %s (%s) last ran: %s', pid, state, left(query, 200)), E'\\n')
  FROM pg_stat_activity
  WHERE datname = current_database() AND pid <> pg_backend_pid() AND xact_start < statement_timestamp()`;function H(e){return`${K}; ${Q}; ${z};

  CREATE PROCEDURE pg_catalog.dbrig_reset() LANGUAGE plpgsql SECURITY DEFINER
    SET search_path = ${e}
    SET session_replication_role = replica
    SET lock_timeout = '${S}s'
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
      RAISE 'dbrig_reset() timed out after ${S} s, blocked by an open transaction on another connection'
        USING ERRCODE = SQLSTATE, DETAIL = coalesce((${Z}), 'It has ended since.'),
          HINT = 'Commit or roll back that transaction, or run \`dbrig reset\`, which disconnects it.';
    WHEN serialization_failure THEN
      RAISE 'dbrig_reset() cannot see writes that committed after this transaction began. Call it in a new one.'
        USING ERRCODE = SQLSTATE;
    WHEN OTHERS THEN
      RAISE 'dbrig_reset() cannot restore the seeded state: %. Run \`dbrig reset\`.', SQLERRM USING ERRCODE = SQLSTATE;
  END $$;
  GRANT EXECUTE ON PROCEDURE pg_catalog.dbrig_reset() TO PUBLIC`}var y=`
  CREATE TABLE dbrig.changes (relation oid, by_ddl boolean NOT NULL) WITH (autovacuum_enabled = false);
  ALTER TABLE dbrig.changes REPLICA IDENTITY FULL;

  CREATE FUNCTION dbrig.track_write() RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER AS $$
  BEGIN
    INSERT INTO dbrig.changes VALUES (TG_RELID, false);
    RETURN NULL;
  END $$`,M=`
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
  ALTER EVENT TRIGGER dbrig_track_ddl ENABLE ALWAYS`,G=`
  CREATE FUNCTION dbrig.refuse_write() RETURNS trigger LANGUAGE plpgsql AS $$
  BEGIN
    RAISE 'dbrig.% holds the seeded state for dbrig_reset() and cannot be changed', TG_TABLE_NAME
      USING HINT = 'Leave the schema dbrig out of this clean-up.';
  END $$`;function p(e){return`
    CREATE TRIGGER dbrig_protect BEFORE UPDATE OR DELETE OR TRUNCATE ON ${e} EXECUTE PROCEDURE dbrig.refuse_write();
    ALTER TABLE ${e} ENABLE ALWAYS TRIGGER dbrig_protect`}function W(e){return`
    CREATE TRIGGER dbrig_track BEFORE INSERT OR UPDATE OR DELETE OR TRUNCATE ON ${e}
      FOR EACH STATEMENT EXECUTE PROCEDURE dbrig.track_write();
    ALTER TABLE ${e} ENABLE ALWAYS TRIGGER dbrig_track`}var ee=12e4,te=64*1024,re="(relam < 16384 OR relkind = 'p')";async function P(e,t){let r=t>=ee?"attgenerated = ''":"true",{rows:a}=await e.query(`
    SELECT json_build_object(
      'id', c.oid, 'name', c.oid::regclass, 'kind', relkind, 'populated', relispopulated,
      'empty', NOT relispopulated OR (pg_relation_size(c.oid) = 0 AND ${re}),
      'columns', ARRAY(
        SELECT quote_ident(attname) FROM pg_attribute
        WHERE attrelid = c.oid AND attnum > 0 AND NOT attisdropped AND ${r} ORDER BY attnum),
      'key', coalesce((
        SELECT array_agg(quote_ident(attname))
        FROM pg_constraint JOIN pg_attribute ON attrelid = conrelid AND attnum = ANY (conkey)
        WHERE conrelid = c.oid AND contype = 'p' AND NOT condeferrable
          AND pg_relation_size(c.oid) > ${te}
        HAVING bool_and(atttypid < 10000 AND ${r})), '{}'),
      'hooks', ARRAY(
        SELECT json_build_object('kind', kind, 'name', name, 'mode', CASE mode WHEN 'A' THEN 'ALWAYS' ELSE 'REPLICA' END)
        FROM (
          SELECT 'TRIGGER', tgname, tgenabled FROM pg_trigger WHERE tgrelid = c.oid
          UNION ALL SELECT 'RULE', rulename, ev_enabled FROM pg_rewrite WHERE ev_class = c.oid
        ) AS hooks (kind, name, mode) WHERE mode IN ('A', 'R'))
    ) AS relation
    FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
    WHERE relkind IN ('r', 'p', 'm') AND nspname !~ '^pg_' AND nspname <> 'information_schema'`);return a.map(E=>JSON.parse(E.relation))}var N=({id:e})=>`dbrig.rows_${e}`;function L(e){let t=e.columns.join(", ");return`INSERT INTO ${`${e.name} ${t&&`(${t})`}`} OVERRIDING SYSTEM VALUE SELECT ${t} FROM ${N(e)} seeded`}function ae(e){let{name:t,columns:r,key:a}=e;if(e.empty)return[`DELETE FROM ONLY ${t}`];if(a.length===0)return[`DELETE FROM ONLY ${t}`,L(e)];let E=a.map(d=>`present.${d} = seeded.${d}`).join(" AND "),s=d=>`ROW(${r.map(c=>`${d}.${c}`).join(", ")})`;return[`DELETE FROM ONLY ${t} present WHERE NOT EXISTS (
      SELECT FROM ${N(e)} seeded WHERE ${E} AND record_image_eq(${s("present")}, ${s("seeded")}))`,`${L(e)} WHERE NOT EXISTS (SELECT FROM ONLY ${t} present WHERE ${E})`]}function Ee(e){let t=`ALTER TABLE ONLY ${e.name}`;return[...e.hooks.map(({kind:r,name:a})=>`${t} DISABLE ${r} ${i(a)}`),...ae(e),...e.hooks.map(({kind:r,name:a,mode:E})=>`${t} ENABLE ${E} ${r} ${i(a)}`)]}function se(e){let t=`REFRESH MATERIALIZED VIEW ${e.name} WITH NO DATA`;if(!e.populated)return[t];let r=a=>`UPDATE pg_class SET ${a} WHERE oid = ${e.id}`;return[t,r("relkind = 'r', relhasrules = false, relispopulated = true"),...e.empty?[]:[L(e)],r("relkind = 'm', relhasrules = true")]}var ie={r:Ee,m:se,p:()=>[]},B="CREATE TABLE dbrig.relations (id oid PRIMARY KEY, steps text[] NOT NULL)";function k(e){let{id:t,name:r,kind:a,columns:E,empty:s}=e,d=ie[a](e).map(F),c=[`INSERT INTO dbrig.relations VALUES (${t}, ARRAY[${d.join(", ")}]::text[])`];return a!=="m"&&c.push(W(r)),s||(c.push(`CREATE TABLE ${N(e)} AS SELECT ${E.join(", ")} FROM ONLY ${r}`),c.push(p(N(e)))),c.join(`;
`)}var v=`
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
  END $$`;var ne=15e4,oe=`
  SELECT statement FROM pg_database d, LATERAL (
    SELECT 1, format('ALTER DATABASE %I OWNER TO %I', $2::text, pg_get_userbyid(datdba))
    UNION ALL SELECT 2, format('ALTER DATABASE %I CONNECTION LIMIT %s', $2, datconnlimit)
    UNION ALL SELECT 3, format('COMMENT ON DATABASE %I IS %L', $2, shobj_description(d.oid, 'pg_database'))
    UNION ALL SELECT 4, format('REVOKE ALL ON DATABASE %I FROM PUBLIC, %I', $2, pg_get_userbyid(datdba))
      WHERE datacl IS NOT NULL
    UNION ALL SELECT 5, format('GRANT %s ON DATABASE %I TO %s %s', privilege_type, $2,
        CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END,
        CASE WHEN is_grantable THEN 'WITH GRANT OPTION' END)
      FROM aclexplode(datacl)
  ) AS steps (position, statement)
  WHERE datname = $1 ORDER BY position`,de=`
  INSERT INTO pg_db_role_setting (setdatabase, setrole, setconfig)
  SELECT target.oid, setrole, setconfig
  FROM pg_db_role_setting JOIN pg_database source ON source.oid = setdatabase, pg_database target
  WHERE source.datname = $1 AND target.datname = $2`;async function I(e){return Number((await e.query("SHOW server_version_num")).rows[0].server_version_num)}async function l(e,t){return(await e.query("SELECT FROM pg_database WHERE datname = $1",[t])).rowCount===1}async function C(e,t){let r="SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = $1";for(let a=0;a<50&&(await e.query(r,[t])).rowCount;a++)await e.query("SELECT pg_sleep(0.002)")}async function u(e,t,r){let a=await I(e)>=ne?"STRATEGY FILE_COPY":"";await e.query(`CREATE DATABASE ${i(r)} TEMPLATE ${i(t)} ${a}`);try{let{rows:E}=await e.query(oe,[t,r]);await e.query(E.map(s=>s.statement).join(";")),await e.query(de,[t,r])}catch(E){throw await _(e,r),E}}async function _(e,t){if(await l(e,t)){await e.query(`ALTER DATABASE ${i(t)} ALLOW_CONNECTIONS false IS_TEMPLATE false`);try{await C(e,t),await e.query(`DROP DATABASE ${i(t)}`)}catch(r){throw await e.query(`ALTER DATABASE ${i(t)} ALLOW_CONNECTIONS true`),r}}}var ce=11e4,ge=`
  SET default_transaction_read_only = off; SET statement_timeout = 0; SET ROLE NONE;
  SET search_path = pg_catalog; SET session_replication_role = replica; SET standard_conforming_strings = on`,Re=`
  SELECT concat_ws(', ', 'pg_catalog', string_agg(quote_ident(nspname), ', ' ORDER BY nspname <> 'public', oid),
    'pg_temp') AS path
  FROM pg_namespace WHERE nspname !~ '^pg_' AND nspname <> 'information_schema'`;async function x(e){await e.query(ge);let t=await I(e);if(t<ce)throw new g("`reset: true` needs PostgreSQL 11 or later: older servers have no procedures.",{hint:"Use a newer image, or remove `reset: true` and run `dbrig reset`, which works without it."});await e.query("SET jit = off");let r=await P(e,t),{path:a}=(await e.query(Re)).rows[0],E=["CREATE SCHEMA dbrig; COMMENT ON SCHEMA dbrig IS 'The seeded state, kept for dbrig_reset()'",y,G,B,...r.map(k),v,U,w,...["relations","sequences","large_objects","seeded_definitions"].map(s=>p(`dbrig.${s}`)),H(a),M];for(let s of E)await e.query(s)}var q=63;function b(e,t,r){let a=e.admin.database==="postgres"?"template1":"postgres";return O({...e.admin,database:a},t.signal,async E=>(await E.query("SET statement_timeout = 0; SET default_transaction_read_only = off"),r(E)))}async function Y(e,t,r){let a=R(t.admin.database);if(!await l(e,a))throw $(t.admin.database);try{await u(e,a,r)}catch(E){throw new A(`Could not copy the seeded state of ${t.admin.database}: ${m(E)}`,{cause:E})}}var ke={record:(e,t)=>h(e,t,async()=>{let r=e.admin.database;e.spec.reset&&await O(e.admin,t.signal,x),await b(e,t,async a=>{await C(a,r),await u(a,r,R(r)),await a.query(`ALTER DATABASE ${i(R(r))} ALLOW_CONNECTIONS false`)})}),restore:(e,t,r)=>b(e,r,async a=>{await a.query("SELECT pg_advisory_lock(hashtext($1))",[t]);let E=`dbrig_next_${D(Te())}`;await Y(a,e,E);try{await _(a,t),await a.query(`ALTER DATABASE ${i(E)} RENAME TO ${i(t)}`)}catch(s){throw await _(a,E),new A(`Could not replace ${t}: ${m(s)}`,{cause:s})}})},ve={clone:(e,t,r)=>b(e,r,async a=>{if(t===""||Buffer.byteLength(t)>q)throw new g(`"${t}" cannot name a copy: PostgreSQL takes names of 1 to ${q} bytes.`);if(await l(a,t))throw f(t);await Y(a,e,t)})};export{ke as baseline,ve as copies};
