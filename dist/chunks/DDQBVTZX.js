import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{a as _,c as ie}from"./KXN7TQ4H.js";import{a as M,b as D,c as U,d as re,e as oe,f as se}from"./SOUFSHTZ.js";import"./2PNB5ATB.js";import{b as ne}from"./B4HNOMKS.js";import{a as E}from"./BQ6DR4AZ.js";import"./PYETXJZB.js";import{a as L,b as te,c as O,d as y}from"./YAXJF53R.js";import"./IXH2G4BB.js";function c({schema:e,name:t}){return`${E(e)}.${E(t)}`}function A(e,t){return c({schema:e.store,name:`rows_${t.id}`})}function w(e){return e.columns.map(t=>E(t.name)).join(", ")}function R(e,t){let n=w(t);return`INSERT INTO ${c(t)} (${n}) SELECT ${n} FROM ${A(e,t)} seeded`}var Pe="NO_AUTO_VALUE_ON_ZERO,ALLOW_INVALID_DATES,STRICT_ALL_TABLES";async function T(e,t,n=[]){return(await e.query(t,n))[0]}async function q(e){await e.query(`SET NAMES utf8mb4, sql_mode = '${Pe}', time_zone = '+00:00'`)}function I(e,t,n){return ie({...e.admin,database:""},t.signal,async r=>{let[o]=await T(r,"SELECT VERSION() AS version"),s=/mariadb/i.test(o?.version??""),i=!s&&!o?.version.startsWith("5.");await q(r),await r.query(`
      SET autocommit = 1, foreign_key_checks = 0, lock_wait_timeout = 20, sql_safe_updates = 0,
        sql_quote_show_create = 1 ${i?", information_schema_stats_expiry = 0":""}`);for(let a of["sql_require_primary_key","sql_generate_invisible_primary_key"])s||await r.query(`SET ${a} = 0`).catch(()=>{});return n({client:r,mariadb:s,cachesStatistics:i})})}function S(e,t){return e.map(({name:n})=>t(_(n))).join(" UNION ALL ")}var ae=/^(blackhole|federated|mrg_myisam|connect|spider|sphinx)$/i,ke={SEQUENCE:"sequence","SYSTEM VERSIONED":"versioned"};async function ce(e,t,n){let[r={}]=await T(e,`SHOW CREATE ${t} ${c(n)}`),o=Object.entries(r).find(([s])=>/^(Create |SQL Original)/.test(s))?.[1];if(!o)throw new Error(`The server does not show the definition of ${c(n)}.`);return{...r,definition:o}}function x(e,t){return T(e,S(t,r=>`
    SELECT table_schema AS \`schema\`, table_name AS name, table_type AS type, engine AS engine,
      create_options AS options, CAST(auto_increment AS CHAR) AS counter
    FROM information_schema.tables WHERE table_schema = ${r} AND table_type NOT IN ('VIEW', 'TEMPORARY')`))}async function Ue(e,t){let n=o=>`(
    SELECT table_schema AS \`schema\`, table_name AS owner, column_name AS name, data_type AS type,
      generation_expression AS expression, column_key = 'PRI' AS \`primary\`, extra LIKE '%auto_increment%' AS counts
    FROM information_schema.columns WHERE table_schema = ${o})`,r=new Map;for(let o of await T(e,S(t,n))){let s=c({schema:o.schema,name:o.owner});r.set(s,[...r.get(s)??[],o])}return r}async function qe(e,t,n){let r=n?`CAST(${E(n.name)} AS DECIMAL(65))`:"0",o=n?`ORDER BY ${E(n.name)} DESC`:"",s=`SELECT CAST(${r} + 1 AS CHAR) AS next FROM ${c(t)} ${o} LIMIT 1`,[i]=ae.test(t.engine)?[]:await T(e,s),a=n?t.counter??"1":null;return{counter:a,counterLeads:a!==null&&a!==(i?.next??"1"),hasRows:i!==void 0}}async function xe(e,t){let n=await Ue(e,t),r=[];for(let o of await x(e,t)){let s=n.get(c(o))??[],i=s.filter(d=>Number(d.primary)),a=s.find(d=>Number(d.counts)),{definition:l}=await ce(e,"TABLE",o),u=ae.test(o.engine)?"remote":ke[o.type]??"plain";r.push({id:r.length+1,schema:o.schema,name:o.name,kind:u,engine:o.engine,partitioned:/partitioned/.test(o.options??""),definition:l,columns:s.filter(d=>!d.expression).map(({name:d,type:f})=>({name:d,type:f})),key:i.some(d=>d.expression)?[]:i.map(d=>d.name),...await qe(e,o,a)})}return r}var Be=[`routine_type AS kind, routine_name AS name FROM information_schema.routines WHERE routine_schema = ?
    ORDER BY CAST(routine_type AS CHAR)`,"'VIEW' AS kind, table_name AS name FROM information_schema.tables WHERE table_schema = ? AND table_type = 'VIEW'","'TRIGGER' AS kind, trigger_name AS name FROM information_schema.triggers WHERE trigger_schema = ? ORDER BY action_order","'EVENT' AS kind, event_name AS name FROM information_schema.events WHERE event_schema = ?"];async function He(e,t,n){let r=await ce(e,t,n);return{...n,kind:t,definition:r.definition,sqlMode:r.sql_mode??"",collation:r.collation_connection??"utf8mb4_general_ci",timeZone:r.time_zone??"SYSTEM"}}async function We(e,t){let n=[];for(let r of Be)for(let{name:o}of t)for(let{kind:s,name:i}of await T(e,`SELECT ${r}`,[o]))n.push(await He(e,s,{schema:o,name:i}));return n}async function Ee(e,t,n){let r=[];for(let s of new Set(t))if(r.push(...await T(e,`SELECT schema_name AS name, default_collation_name AS collation
      FROM information_schema.schemata WHERE schema_name = ?`,[s])),r.length===0)throw new Error(`The database ${s} does not exist.`);let o=await xe(e,r);return{main:r[0]?.name??"",store:n,schemas:r,tables:o,programs:await We(e,r)}}async function B(e,{name:t,collation:n}){await e.query(`CREATE DATABASE ${E(t)} COLLATE ${_(n)}`)}async function H(e,{schemas:t}){let n=`SELECT id AS id FROM information_schema.processlist
    WHERE CAST(db AS BINARY) IN (?) AND id <> CONNECTION_ID()`;for(let{id:r}of await T(e,n,[t.map(({name:o})=>o)]))await e.query(`KILL ${Number(r)}`).catch(()=>{});for(let{name:r}of t)await e.query(`DROP DATABASE IF EXISTS ${E(r)}`)}async function W(e,t){await e.query(`USE ${E(t.schema)}`);let n=[t.sqlMode,t.collation,t.timeZone];await e.query("SET sql_mode = ?, collation_connection = ?, time_zone = ?",n);try{await e.query(t.definition)}finally{await q(e)}}async function me(e,t,n){let r=new Map;for(let o of t)await W(e,o).catch(s=>r.set(o,s));if(r.size<t.length)return me(e,[...r.keys()],n);for(let[o,s]of r){let i=`${o.kind.toLowerCase()} ${c(o)}: ${O(s)}`;if(o.kind!=="VIEW")throw new L(`Could not create the ${i}`,{cause:s});n.warn(`Left out the broken ${i}`)}}async function G(e,t,n=t.tables){if(n.length===0)return;let r=new Map((await x(e,t.schemas)).map(o=>[c(o),o.counter??"1"]));for(let o of n)o.counter&&r.has(c(o))&&r.get(c(o))!==o.counter&&await e.query(`ALTER TABLE ${c(o)} AUTO_INCREMENT = ${o.counter}`)}async function le(e,t,n){let r=t.tables.toSorted((o,s)=>+(s.kind==="sequence")-+(o.kind==="sequence"));for(let o of r){try{await e.query(`USE ${E(o.schema)}`),await e.query(o.definition),o.hasRows&&await e.query(R(t,o))}catch(s){throw new L(`Could not create the table ${c(o)}: ${O(s)}`,{cause:s})}o.kind==="versioned"&&n.warn(`${c(o)} is system-versioned: it has its seeded rows, but not their history.`)}await G(e,t),await me(e,t.programs,n)}var de=1024,Ge=500;function m(e,t){return c({schema:e.store,name:`${t}_${D(e.main)}`})}async function ue(e,t){let n=i=>`
    SELECT constraint_schema AS \`schema\`, table_name AS name, constraint_name AS rule
    FROM information_schema.referential_constraints WHERE constraint_schema = ${i}
      AND (update_rule NOT IN ('RESTRICT', 'NO ACTION') OR delete_rule NOT IN ('RESTRICT', 'NO ACTION'))`,r=i=>`
    SELECT table_schema AS \`schema\`, table_name AS name, constraint_name AS rule,
      referenced_table_schema AS parentSchema, referenced_table_name AS parent, referenced_column_name AS parentColumn
    FROM information_schema.key_column_usage WHERE table_schema = ${i} AND referenced_table_name IS NOT NULL`,o=i=>c(i)+i.rule,s=new Set((await T(e,S(t.schemas,n))).map(o));return(await T(e,S(t.schemas,r))).filter(i=>s.has(o(i))).map(i=>({child:c(i),parent:c({schema:i.parentSchema,name:i.parent}),parentColumn:i.parentColumn}))}function Y(e,t){let n=o=>t.filter(s=>s.parent===o).map(s=>s.child),r=new Set(e.flatMap(n));for(let o of r)for(let s of n(o))r.add(s);return r}function j({key:e,columns:t,size:n=0}){let r=t.find(({name:s})=>s===e[0]);return n>Ge&&e.length===1&&r&&/^(tiny|small|medium|big)?int$/i.test(r.type)?E(r.name):void 0}function Te(e){let[t,n]=[m(e,"changes"),m(e,"keys")],r=Array.from({length:de},(o,s)=>`(${s}, ~0)`);return[`DROP TABLE IF EXISTS ${t}, ${n}`,`CREATE TABLE ${t} (
      lane SMALLINT, entry BIGINT UNSIGNED, table_id INT, cascades BOOLEAN, old_key DECIMAL(20), new_key DECIMAL(20),
      PRIMARY KEY (lane, entry)
    ) ENGINE = InnoDB STATS_PERSISTENT = 0`,`INSERT INTO ${t} (lane, entry) VALUES ${r.join(", ")}`,`CREATE TABLE ${n} (row_key DECIMAL(20) PRIMARY KEY) ENGINE = InnoDB STATS_PERSISTENT = 0`]}function _e(e,t,n){let o=[...new Set(n.filter(u=>u.parent===c(t)).map(u=>E(u.parentColumn)))].map(u=>`NOT (CAST(OLD.${u} AS BINARY) <=> CAST(NEW.${u} AS BINARY))`),s=j(t),[i,a]=s?[`OLD.${s}`,`NEW.${s}`]:["NULL","NULL"],l={insert:["FALSE",a,a],update:[o.join(" OR ")||"FALSE",i,a],delete:["TRUE",i,i]};return Object.entries(l).map(([u,d])=>`
      CREATE TRIGGER ${c({schema:t.schema,name:`dbrig_${t.id}_${u}`})}
      AFTER ${u} ON ${c(t)} FOR EACH ROW
      INSERT INTO ${m(e,"changes")}
      VALUES (CONNECTION_ID() % ${de}, UUID_SHORT(), ${t.id}, ${d.join(", ")})`)}var X="INTERVAL 1.1 SECOND",V="kept.schema_name = CAST(t.table_schema AS BINARY) AND kept.name = CAST(t.table_name AS BINARY)";function Ye(e){let t=c({schema:e.store,name:"own_alters"}),n=m(e,"ddl_seen"),r=`GET_LOCK(${_(e.store)}, 0.05)`,o=`DO RELEASE_LOCK(${_(e.store)});`,s=`
    SUM(IF(variable_name = 'COM_TRUNCATE', 0, variable_value)) - COALESCE((SELECT statements FROM ${t}), 0),
    SUM(IF(variable_name = 'COM_TRUNCATE', variable_value, 0))`,i=`information_schema.global_status
    WHERE variable_name LIKE 'COM%' AND variable_name RLIKE '^COM_(TRUNCATE|(CREATE|ALTER|DROP|RENAME)_(?!TEMPORARY))'`;return{install:[`CREATE TABLE IF NOT EXISTS ${t} (id INT PRIMARY KEY, statements BIGINT) ENGINE = MEMORY`,`CREATE OR REPLACE TABLE ${n} (id INT PRIMARY KEY, statements BIGINT, truncates BIGINT) ENGINE = MEMORY`],vouch:[`REPLACE INTO ${n} SELECT 1, ${s} FROM ${i}`],begin:`
      IF ${r} THEN
        SELECT ${s} INTO ddl_count, truncate_count FROM ${i};
        ${o}
      END IF;
      SET no_ddl = EXISTS (SELECT 1 FROM ${n} WHERE statements = ddl_count);
      SET no_truncate = no_ddl AND EXISTS (SELECT 1 FROM ${n} WHERE truncates = truncate_count);`,ownAlter:a=>`
      IF ${r} THEN
        ${a}
        INSERT INTO ${t} VALUES (1, 1) ON DUPLICATE KEY UPDATE statements = statements + 1;
        ${o}
      ELSE
        ${a}
      END IF;`,finish:`
      IF NOT no_truncate AND ddl_count IS NOT NULL THEN
        REPLACE INTO ${n} VALUES (1, ddl_count, truncate_count);
      END IF;`,abandon:o}}function je(e){let n="IF clock_stopped THEN SET timestamp = clock; ELSE SET timestamp = DEFAULT; END IF;";return{install:[],vouch:e.schemas.map(({name:r})=>`
        UPDATE ${m(e,"tables")} kept JOIN information_schema.tables t ON ${V}
        SET settled = t.create_time
        WHERE t.table_schema = ${_(r)} AND t.create_time < SYSDATE(6) - ${X}`),begin:"SET clock = @@timestamp; DO SLEEP(0.00001); SET clock_stopped = clock = @@timestamp;",ownAlter:r=>`
      SET timestamp = 1000000000;
      ${r}
      ${n}
      UPDATE ${m(e,"tables")} SET settled = FROM_UNIXTIME(1000000000) WHERE id = v_id;`,finish:"",abandon:n}}var pe=`
  DECLARE no_ddl, no_truncate, clock_stopped BOOLEAN DEFAULT FALSE;
  DECLARE ddl_count, truncate_count BIGINT;
  DECLARE clock DOUBLE;`;function $({mariadb:e},t){return e?Ye(t):je(t)}var fe=e=>e.replace(/[\\_%]/g,"\\$&"),Xe=["db","tables_priv","procs_priv"].map(e=>`SELECT User AS user, Host AS host FROM mysql.${e} WHERE Db IN (?)`).join(" UNION ");async function Se(e,t,n){let r=[t,fe(t)],o=[...r.map(i=>[` ${E(i)}.* TO `,` ${E(fe(n))}.* TO `]),[` ${E(t)}.\``,` ${E(n)}.\``]],s=await T(e,Xe,Array(3).fill(r));for(let{user:i,host:a}of s){let l=a?`${_(i)}@${_(a)}`:_(i);for(let u of await T(e,`SHOW GRANTS FOR ${l}`)){let[d=""]=Object.values(u),f=o.find(([C])=>d.includes(C));f&&await e.query(d.replace(f[0],()=>f[1])).catch(Ve)}}}function Ve(e){if(!["ER_NO_SUCH_TABLE","ER_BAD_FIELD_ERROR","ER_SP_DOES_NOT_EXIST"].includes(e.code??""))throw e}var F="VARCHAR(64) CHARACTER SET utf8mb3 COLLATE utf8mb3_bin";function Ne(e,t){return`SELECT SUM(CRC32(CONCAT(${e.map(r=>`QUOTE(CAST(${r} AS BINARY))`).join(", ")}))) AS digest FROM ${t}`}function p(e,t,n){return Ne(t.split(/,\s*/),`information_schema.${e} WHERE ${n}`)}var K=e=>`(SELECT COALESCE(SUM(digest), 0) FROM (${e}) digests)`;async function Ke({client:e,mariadb:t}){return t?[p("check_constraints","constraint_name, check_clause","constraint_schema = in_schema AND table_name = in_table")]:(await T(e,"SHOW TABLES FROM information_schema LIKE 'CHECK_CONSTRAINTS'")).length===0?[]:[p("table_constraints JOIN information_schema.check_constraints USING (constraint_schema, constraint_name)","constraint_name, check_clause, enforced","table_schema = in_schema AND table_name = in_table")]}async function Qe(e){let t="table_schema = in_schema AND table_name = in_table",n=[p("tables","table_type, engine, table_collation, table_comment",t),p("columns",`column_name, ordinal_position, column_type, is_nullable, column_default, collation_name, extra,
        generation_expression, column_comment`,t),p("statistics","index_name, seq_in_index, column_name, non_unique, sub_part, index_type",t),p("key_column_usage","constraint_name, column_name, referenced_table_name, referenced_column_name",t),p("referential_constraints","constraint_name, update_rule, delete_rule","constraint_schema = in_schema AND table_name = in_table"),p("partitions","partition_name, subpartition_name, partition_expression, partition_description",t),...await Ke(e)];return K(n.join(" UNION ALL "))}function ze(e){return[p("schemata","schema_name, default_collation_name",`schema_name = ${e}`),p("tables","table_name",`table_schema = ${e} AND table_type <> 'TEMPORARY'`),p("views","table_name, view_definition, check_option, security_type",`table_schema = ${e}`),p("triggers","trigger_name, event_object_table, event_manipulation, action_timing, action_order, action_statement",`trigger_schema = ${e}`),p("routines","routine_name, routine_definition, dtd_identifier, security_type",`routine_schema = ${e}`),p("events","event_name, event_definition, interval_value, interval_field",`event_schema = ${e}`)].join(" UNION ALL ")}function Je(e){let t=e.tables.filter(({kind:n})=>n==="versioned").flatMap(n=>{let r=n.columns.map(({name:o})=>E(o));return[""," FOR SYSTEM_TIME ALL"].map(o=>Ne(r,c(n)+o))});return t.length>0?K(t.join(" UNION ALL ")):"0"}async function ge(e,t){let n=(r,o,s)=>[`DROP FUNCTION IF EXISTS ${m(t,r)}`,`CREATE FUNCTION ${m(t,r)} (${o}) RETURNS BIGINT READS SQL DATA RETURN ${s}`];return[...n("table_digest",`in_schema ${F}, in_table ${F}`,await Qe(e)),...n("schema_digest","",K(S(t.schemas,ze))),...n("history_digest","",Je(t))]}var Q="DO 0",Ze=/^(\w*int|decimal|float|double|bit|date|datetime|timestamp|time|year)$/i;function Ae({name:e,type:t}){let n=r=>Ze.test(t)?`${r}.${E(e)}`:`CAST(${r}.${E(e)} AS BINARY)`;return`${n("present")} <=> ${n("seeded")}`}function Re(e,t){let n=c(t);if(t.kind==="remote"||t.kind==="versioned")return[Q,Q];if(!t.hasRows)return[`DELETE FROM ${n}`,Q];let[r]=t.key;if(r===void 0)return[`DELETE FROM ${n}`,R(e,t)];let o=t.key.map(i=>`present.${E(i)} = seeded.${E(i)}`).join(" AND "),s=[o,...t.columns.map(Ae)].join(" AND ");return[`DELETE present FROM ${n} present LEFT JOIN ${A(e,t)} seeded ON ${s}
      WHERE seeded.${E(r)} IS NULL`,`${R(e,t)} WHERE NOT EXISTS (SELECT 1 FROM ${n} present WHERE ${o})`]}function he(e,t){let n=j(t);if(!n)return;let[r,o]=[c(t),`${m(e,"keys")} written`],s=t.columns.map(({name:i})=>`seeded.${E(i)}`).join(", ");return[`DELETE present FROM ${o} STRAIGHT_JOIN ${r} present ON present.${n} = written.row_key`,`INSERT INTO ${r} (${w(t)})
      SELECT ${s} FROM ${o} STRAIGHT_JOIN ${A(e,t)} seeded ON seeded.${n} = written.row_key`,`SELECT COUNT(*) = ${t.size} INTO @dbrig_whole FROM ${r}`]}function Oe(e,t){let n=t.columns.map(Ae).join(" AND ");return`
    IF NOT EXISTS (SELECT 1 FROM ${c(t)} present JOIN ${A(e,t)} seeded ON ${n}) THEN
      ${R(e,t)};
    END IF;`}function b(e){return`SET problem = LEFT(${e}, 128); SIGNAL SQLSTATE '45000' SET MESSAGE_TEXT = problem;`}function h(e){return`SET @dbrig_sql = ${e}; PREPARE dbrig_step FROM @dbrig_sql; EXECUTE dbrig_step; DEALLOCATE PREPARE dbrig_step;`}function v(e,t,n){return`BEGIN
    DECLARE done BOOLEAN DEFAULT FALSE;
    DECLARE found_rows CURSOR FOR ${e};
    OPEN found_rows;
    each_row: LOOP
      BEGIN
        DECLARE CONTINUE HANDLER FOR NOT FOUND SET done = TRUE;
        FETCH found_rows INTO ${t};
      END;
      IF done THEN LEAVE each_row; END IF;
      ${n}
    END LOOP;
  END;`}var et=50,P="COMMIT AND NO CHAIN NO RELEASE";function tt(e){return`
    IF NOT no_ddl THEN
      IF ${m(e,"schema_digest")}() <> (SELECT digest FROM ${m(e,"schema")}) THEN
        ${b("'the schema changed'")}
      END IF;
    END IF;
    IF ${m(e,"history_digest")}() <> (SELECT history FROM ${m(e,"schema")}) THEN
      ${b("'a system-versioned table changed, and its history cannot be put back'")}
    END IF;`}function nt(e){let t=m(e,"tables"),n="NOT (no_ddl OR COALESCE(kept.tracked AND t.create_time = kept.settled, FALSE))",r="COALESCE(t.auto_increment, 1) <> kept.counter",o=i=>`
    SELECT kept.id, t.table_schema, t.table_name, t.create_time, ${n}, ${r}
    FROM information_schema.tables t LEFT JOIN ${t} kept ON ${V}
    WHERE t.table_schema = ${i} AND t.table_type NOT IN ('VIEW', 'TEMPORARY', 'SEQUENCE')
      AND (${n} OR ${r})`,s=`
    IF altered THEN
      IF NOT ${m(e,"table_digest")}(v_schema, v_name) <=> (SELECT digest FROM ${t} WHERE id = v_id) THEN
        ${b("CONCAT('the schema changed (table ', v_name, ')')")}
      END IF;
      UPDATE ${t} SET settled = IF(created < began - ${X}, created, NULL) WHERE id = v_id;
      SET suspects = CONCAT_WS(',', suspects, v_id);
    END IF;
    IF moved THEN
      SET counters = CONCAT_WS(',', counters, v_id);
    END IF;`;return v(S(e.schemas,o),"v_id, v_schema, v_name, created, altered, moved",s)}function rt(e){let t=e.tables.filter(r=>r.hasRows&&r.kind!=="sequence").map(r=>`IF(EXISTS (SELECT 1 FROM ${c(r)}), NULL, ${r.id})`),n=[];for(;t.length>0;)n.push(`SELECT CONCAT_WS(',', suspects, ${t.splice(0,et).join(", ")}) INTO suspects;`);return n.length>0?`IF NOT no_truncate THEN ${n.join(`
`)} END IF;`:""}function ot(e){let[t,n]=[m(e,"changes"),m(e,"keys")],r=`
    SELECT id, name, path, remove_step, insert_step, keyed_remove, keyed_insert, keyed_check,
      NOT tracked OR FIND_IN_SET(id, suspects) OR id IN (
        SELECT reached FROM ${m(e,"reach")} WHERE FIND_IN_SET(table_id, cascading)) AS unlogged
    FROM ${m(e,"tables")}
    HAVING unlogged OR FIND_IN_SET(id, logged)`,o=`
    ${h("CONCAT('CREATE TEMPORARY TABLE ', v_path, ' (n INT PRIMARY KEY) ENGINE = MEMORY')")}
    ${h("CONCAT('DROP TEMPORARY TABLE ', v_path)")}
    SET @dbrig_whole = FALSE;
    IF v_check IS NOT NULL AND altered IS NOT TRUE THEN
      INSERT INTO ${n}
      SELECT old_key FROM ${t} WHERE table_id = v_id UNION SELECT new_key FROM ${t} WHERE table_id = v_id;
      ${["v_keyed_remove","v_keyed_insert","v_check"].map(h).join(`
`)}
      DELETE FROM ${n};
    END IF;
    IF NOT @dbrig_whole THEN
      ${h("v_remove")}
      ${h("v_insert")}
    END IF;`;return`${v(r,"v_id, v_name, v_path, v_remove, v_insert, v_keyed_remove, v_keyed_insert, v_check, altered",o)}
    DELETE FROM ${t} WHERE table_id IS NOT NULL;`}function st(e,t){let n=`SELECT id, CONCAT('ALTER TABLE ', path, ' AUTO_INCREMENT = ', counter)
    FROM ${m(e,"tables")} WHERE FIND_IN_SET(id, counters)`;return v(n,"v_id, v_insert",t.ownAlter(h("v_insert")))}function it({cachesStatistics:e}){return Object.entries({foreign_key_checks:"0",sql_safe_updates:"0",sql_auto_is_null:"0",sql_big_selects:"1",unique_checks:"1",group_concat_max_len:"1048576",time_zone:"'+00:00'",lock_wait_timeout:`${M}`,innodb_lock_wait_timeout:`${M}`,...e&&{information_schema_stats_expiry:"0"}})}var at=`CASE error_number
  WHEN 1205 THEN 'dbrig_reset() timed out after ${M} s, blocked by an open transaction on another connection. End it, or run \`dbrig reset\`.'
  WHEN 1050 THEN CONCAT('dbrig_reset() cannot reach ', LEFT(v_name, 30), ': a temporary table hides it. Drop that, or run \`dbrig reset\`.')
  ELSE CONCAT('dbrig_reset() failed: ', LEFT(problem, 85), '. Run \`dbrig reset\`.') END`;function Ie(e,t){let n=it(e),r=$(e,t),o=`SET @dbrig_resetting = NULL, @dbrig_sql = NULL, @dbrig_whole = NULL,
    ${n.map(([i])=>`SESSION ${i} = old_${i}`).join(", ")}`,s=t.tables.filter(({kind:i})=>i==="sequence");return`CREATE PROCEDURE ${m(t,"reset")} () MODIFIES SQL DATA BEGIN
    DECLARE v_id, error_number INT;
    DECLARE v_schema, v_name ${F};
    DECLARE v_path, v_remove, v_insert, v_keyed_remove, v_keyed_insert, v_check MEDIUMTEXT;
    DECLARE problem, logged, cascading, suspects, counters MEDIUMTEXT;
    DECLARE altered, moved BOOLEAN;
    DECLARE began, created DATETIME(6);
    ${pe}
    ${n.map(([i,a])=>`DECLARE old_${i} ${/^\d/.test(a)?"BIGINT UNSIGNED":"VARCHAR(64)"} DEFAULT @@SESSION.${i};`).join(`
`)}
    DECLARE EXIT HANDLER FOR SQLEXCEPTION BEGIN
      GET DIAGNOSTICS CONDITION 1 error_number = MYSQL_ERRNO, problem = MESSAGE_TEXT;
      ROLLBACK AND NO CHAIN NO RELEASE;
      ${r.abandon}
      ${o};
      ${b(at)}
    END;

    ${P};
    SET @dbrig_resetting = TRUE, ${n.map(([i,a])=>`SESSION ${i} = ${a}`).join(", ")};
    SET began = SYSDATE(6);
    ${r.begin}
    ${P};
    SET TRANSACTION ISOLATION LEVEL REPEATABLE READ;
    START TRANSACTION;
    SELECT GROUP_CONCAT(DISTINCT table_id), GROUP_CONCAT(DISTINCT IF(cascades, table_id, NULL)) INTO logged, cascading
    FROM ${m(t,"changes")} FOR UPDATE;
    ${nt(t)}
    ${tt(t)}
    ${rt(t)}
    ${ot(t)}
    ${P};
    ${st(t,r)}
    ${s.map(i=>Oe(t,i)).join(`
`)}
    ${r.finish}
    ${P};
    ${o};
  END`}var ct=String.raw`/\*(?!M?!)[^]*?\*/|(?:#|--(?=\s))[^\n]*`,Et=String.raw`[\w$\u0080-\uffff]+`;function $e(e,t){let n=(s,i)=>i?String.raw`${s}(?:[^${s}\\]|\\[^]|${s}${s})*${s}`:`(?:${s}[^${s}]*${s})+`,r=!t.includes("NO_BACKSLASH_ESCAPES"),o=[n("`",!1),n("'",r),n('"',r&&!t.includes("ANSI_QUOTES"))];return e.match(new RegExp([ct,...o,Et,String.raw`\s+|[^]`].join("|"),"g"))??[]}function Ce(e){return e.map((t,n)=>({text:t,index:n})).filter(({text:t})=>!/^(\s|#|--|\/\*)/.test(t))}function mt(e,t){let n=e?.[0]??"";return((n==="`"||n==='"'&&t.includes("ANSI_QUOTES")?e?.slice(1,-1).replaceAll(n+n,n):e)??"").toLowerCase()}function lt(e,t){let n=e.main.toLowerCase(),r=[...e.tables,...e.programs].filter(({schema:a})=>a===e.main),o=new Set(r.map(({name:a})=>a.toLowerCase())),s=e.tables.find(({name:a})=>a.toLowerCase()===n),i=new Set(s?.columns.map(({name:a})=>a.toLowerCase()));return function a(l,u){let d=$e(l,u),f=Ce(d),C=f.some(({text:N})=>/^(prepare|immediate)$/i.test(N));return f.forEach(({text:N,index:ee},Fe)=>{let g=ve=>mt(f[Fe+ve]?.text,u);if(C&&/^['"]./s.test(N)&&g(0)===N.toLowerCase()&&(d[ee]=N[0]+a(N.slice(1,-1),u)+N[0]),g(0)!==n||g(1)!=="."||g(-1)==="."||g(-1)==="@")return;(g(3)==="."||/^(from|join|into|update|table|exists|references|call)$/.test(g(-1))||o.has(g(2))&&!i.has(g(2)))&&(d[ee]=E(t))}),d.join("")}}function k(e,t){let n=lt(e,t),r=o=>o.filter(({schema:s})=>s===e.main).map(s=>({...s,schema:t,definition:n(s.definition,s.sqlMode??"")}));return{main:t,store:e.store,schemas:e.schemas.filter(({name:o})=>o===e.main).map(o=>({...o,name:t})),tables:r(e.tables),programs:r(e.programs)}}function Le(e){let t=$e(e.definition,e.sqlMode),n=Ce(t),r=(u,d)=>d.test(n[u]?.text??""),o=n.findIndex((u,d)=>r(d-2,/^for$/i)&&r(d-1,/^each$/i)&&r(d,/^row$/i)),s=o+(r(o+1,/^(follows|precedes)$/i)?3:1),i=t.slice(0,(n[o]?.index??0)+1).join(""),a=n.findLast(({text:u})=>u!==";"),l=t.slice(n[s]?.index,(a?.index??0)+1).join("");return{...e,definition:`${i} BEGIN IF @dbrig_resetting IS NULL THEN
${l};
END IF; END`}}var we=e=>e.engine==="InnoDB"&&e.kind!=="sequence",ye=({columns:e})=>e.map(({name:t,type:n})=>`${t} ${n}`.toLowerCase()).sort().join();function dt(e,t){let n=m(e,"tables"),r=new Set(e.tables.map(c)),o=t.map(({parent:l})=>l).filter(l=>!r.has(l)),s=Y(o,t),i=new Set(e.tables.filter(({partitioned:l})=>l).map(ye)),a=l=>{let u=we(l)&&!i.has(ye(l))&&!s.has(c(l)),d=[l.schema,l.name,c(l),...Re(e,l)].map(_),f=he(e,l)?.map(_)??["NULL","NULL","NULL"],C=`${m(e,"table_digest")}(${_(l.schema)}, ${_(l.name)})`,N=[l.id,...d,...f,u,l.counter??"NULL",C,"NULL"];return`INSERT INTO ${n} VALUES (${N.join(", ")})`};return[`DROP TABLE IF EXISTS ${n}`,`CREATE TABLE ${n} (
      id INT PRIMARY KEY, schema_name VARBINARY(256), name VARBINARY(256), path TEXT, remove_step MEDIUMTEXT,
      insert_step MEDIUMTEXT, keyed_remove TEXT, keyed_insert MEDIUMTEXT, keyed_check TEXT, tracked BOOLEAN,
      counter BIGINT UNSIGNED, digest BIGINT, settled DATETIME, UNIQUE (schema_name, name)
    ) ENGINE = InnoDB`,...e.tables.filter(({kind:l})=>l!=="sequence").map(a)]}function ut(e,t){let n=m(e,"reach"),r=new Map(e.tables.map(s=>[c(s),s.id])),o=[...r].flatMap(([s,i])=>[...Y([s],t)].map(a=>`(${i}, ${r.get(a)})`));return[`DROP TABLE IF EXISTS ${n}`,`CREATE TABLE ${n} (table_id INT, reached INT, PRIMARY KEY (table_id, reached))`,...o.length>0?[`INSERT INTO ${n} VALUES ${o.join(", ")}`]:[]]}function Tt(e,t){return`CREATE PROCEDURE ${E(t)}.dbrig_reset () MODIFIES SQL DATA COMMENT 'Returns to the seeded state'
    CALL ${m(e,"reset")}()`}function _t(e){let t=m(e,"schema");return[`DROP TABLE IF EXISTS ${t}`,`CREATE TABLE ${t} (digest BIGINT, history BIGINT)`,`INSERT INTO ${t} VALUES (${m(e,"schema_digest")}(), ${m(e,"history_digest")}())`]}async function pt(e,t){for(let n of t.programs.filter(({kind:r})=>r==="TRIGGER"))await e.query(`DROP TRIGGER ${c(n)}`),await W(e,Le(n))}async function z(e,t){let{client:n}=e,r=await ue(n,t);await pt(n,t);let o=[...Te(t),...$(e,t).install,...t.tables.filter(we).flatMap(s=>_e(t,s,r)),...await ge(e,t),...dt(t,r),...ut(t,r),`DROP PROCEDURE IF EXISTS ${m(t,"reset")}`,Ie(e,t),...t.schemas.map(({name:s})=>Tt(t,s)),..._t(t)];for(let s of o)await n.query(s)}var be=512*1024,ft=4084;async function St(e,t,n){let r=`UPDATE ${A(t,n)} SET next_not_cached_value = NEXTVAL(${c(n)})`;await e.query(r).catch(o=>{if(o.errno!==ft)throw o}),await e.query(R(t,n))}async function Nt(e,t,n){let r=s=>e.query(`CREATE TABLE ${A(t,n)} ENGINE = ${s} SELECT ${w(n)} FROM ${c(n)}`),[o]=await r("MyISAM").catch(()=>r("InnoDB"));n.size=Number(o.affectedRows),n.kind==="sequence"&&await St(e,t,n)}async function gt(e,t,n){try{await e.query(`ALTER TABLE ${A(t,n)} ADD INDEX (${n.key.map(E).join(", ")})`)}catch{n.key=[]}}async function At(e,t){let n=E(t.store),r=Buffer.from(JSON.stringify(t));await e.query(`CREATE TABLE ${n}.draft (part INT PRIMARY KEY, content MEDIUMBLOB NOT NULL)`);for(let o=0;o<r.length;o+=be)await e.query(`INSERT INTO ${n}.draft VALUES (?, ?)`,[o,r.subarray(o,o+be)]);await e.query(`RENAME TABLE ${n}.draft TO ${n}.model`)}async function Me(e,t,n){let r=await Ee(e,t,U(t[0]));await e.query(`DROP DATABASE IF EXISTS ${E(r.store)}`),await e.query(`CREATE DATABASE ${E(r.store)} CHARACTER SET utf8mb4`);for(let o of r.tables.filter(({hasRows:s})=>s))await Nt(e,r,o),n&&o.key.length>0&&await gt(e,r,o);return await At(e,r),r}async function J(e,t){try{let n=`SELECT content FROM ${E(U(t))}.model ORDER BY part`,r=await T(e,n);return r.length>0?JSON.parse(Buffer.concat(r.map(o=>o.content)).toString()):void 0}catch(n){if(y(n)==="ER_NO_SUCH_TABLE"||y(n)==="ER_BAD_DB_ERROR")return;throw n}}async function Z(e,t){let n=await J(e,t);if(!n)throw oe(t);return n}async function De(e,t,n,r){await le(e.client,t,r.reporter),n.spec.reset&&await z(e,t)}function Rt({main:e,schemas:t},n,{reporter:r}){let o=t.map(({name:s})=>s).filter(s=>s!==e);o.length!==0&&r.warn(`${n} is a copy of ${e} alone: it shares ${o.join(", ")}, which only ${e} resets.`)}function ht(e,t){return y(t)==="ER_DB_CREATE_EXISTS"?se(e):new te(`"${e}" cannot name a copy: ${O(t)}`,{cause:t})}var Kn={record:(e,t)=>re(e,t,()=>I(e,t,async n=>{let{schemas:r,reset:o}=e.spec,s=await Me(n.client,[e.admin.database,...r],o);o&&await z(n,s)})),resume:(e,t)=>I(e,t,async n=>{let r=await J(n.client,e.admin.database);if(!r)return;let o=[r,...ne(e.spec).map(s=>k(r,s))];for(let s of o){let i=s.tables.filter(({counterLeads:a})=>a);await G(n.client,s,i)}for(let s of e.spec.reset?o:[])for(let i of $(n,s).vouch)await n.client.query(i)}),restore:(e,t,n)=>I(e,n,async r=>{let o=await Z(r.client,e.admin.database);await r.client.query("DO GET_LOCK(?, 600)",[`dbrig_restore_${D(t)}`]);let s=t===e.admin.database?o:k(o,t);await H(r.client,s).catch(i=>{let a="A connection to another database may hold a transaction open on its tables.";throw new L(`Could not drop ${t}: ${O(i)}`,{cause:i,hint:a})});for(let i of s.schemas)await B(r.client,i);await De(r,s,e,n)})},Qn={clone:(e,t,n)=>I(e,n,async r=>{let o=await Z(r.client,e.admin.database),s=k(o,t);for(let i of s.schemas)await B(r.client,i).catch(a=>Promise.reject(ht(t,a)));try{await De(r,s,e,n),await Se(r.client,o.main,t),Rt(o,t,n)}catch(i){let a={...n,signal:AbortSignal.timeout(1e4)};throw await I(e,a,({client:l})=>H(l,s)),i}})};export{Kn as baseline,Qn as copies};
