import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{a as b,b as M,c as q,d as ne,e as re,f as oe}from"./DOIUP5L3.js";import{a as ke,b as E,d as te}from"./CFF6GSBI.js";import"./2PNB5ATB.js";import{a as C,b as ee,c as O,d as L}from"./YAXJF53R.js";import{d as ve}from"./IXH2G4BB.js";function a({schema:e,name:t}){return`${E(e)}.${E(t)}`}function A(e,t){return a({schema:e.store,name:`rows_${t.id}`})}function y(e){return e.columns.map(t=>E(t.name)).join(", ")}function R(e,t){let n=y(t);return`INSERT INTO ${a(t)} (${n}) SELECT ${n} FROM ${A(e,t)} seeded`}var se=ve(ke(),1);var Pe="NO_AUTO_VALUE_ON_ZERO,ALLOW_INVALID_DATES,STRICT_ALL_TABLES",_=e=>se.default.escape(e);async function u(e,t,n=[]){return(await e.query(t,n))[0]}async function B(e){await e.query(`SET NAMES utf8mb4, sql_mode = '${Pe}', time_zone = '+00:00'`)}function I(e,t,n){return te({...e.admin,database:""},t.signal,async r=>{let[o]=await u(r,"SELECT VERSION() AS version"),s=/mariadb/i.test(o?.version??""),i=!s&&!o?.version.startsWith("5.");await B(r),await r.query(`
      SET autocommit = 1, foreign_key_checks = 0, lock_wait_timeout = 20, sql_safe_updates = 0,
        sql_quote_show_create = 1 ${i?", information_schema_stats_expiry = 0":""}`);for(let c of["sql_require_primary_key","sql_generate_invisible_primary_key"])s||await r.query(`SET ${c} = 0`).catch(()=>{});return n({client:r,mariadb:s,cachesStatistics:i})})}function f(e,t){return e.map(({name:n})=>t(_(n))).join(" UNION ALL ")}var Ue=/^(blackhole|federated|mrg_myisam|connect|spider|sphinx)$/i,qe={SEQUENCE:"sequence","SYSTEM VERSIONED":"versioned"};async function ie(e,t,n){let[r={}]=await u(e,`SHOW CREATE ${t} ${a(n)}`),o=Object.entries(r).find(([s])=>/^(Create |SQL Original)/.test(s))?.[1];if(!o)throw new Error(`The server does not show the definition of ${a(n)}.`);return{...r,definition:o}}function x(e,t){return u(e,f(t,r=>`
    SELECT table_schema AS \`schema\`, table_name AS name, table_type AS type, engine AS engine,
      create_options AS options, CAST(auto_increment AS CHAR) AS counter
    FROM information_schema.tables WHERE table_schema = ${r} AND table_type NOT IN ('VIEW', 'TEMPORARY')`))}async function Be(e,t){let n=o=>`(
    SELECT table_schema AS \`schema\`, table_name AS owner, column_name AS name, data_type AS type,
      generation_expression AS expression, column_key = 'PRI' AS \`primary\`, extra LIKE '%auto_increment%' AS counts
    FROM information_schema.columns WHERE table_schema = ${o})`,r=new Map;for(let o of await u(e,f(t,n))){let s=a({schema:o.schema,name:o.owner});r.set(s,[...r.get(s)??[],o])}return r}async function xe(e,t){let n=await Be(e,t),r=[];for(let o of await x(e,t)){let s=n.get(a(o))??[],i=s.filter(m=>Number(m.primary)),{definition:c}=await ie(e,"TABLE",o),d=Ue.test(o.engine)?"remote":qe[o.type]??"plain";r.push({id:r.length+1,schema:o.schema,name:o.name,kind:d,engine:o.engine,partitioned:/partitioned/.test(o.options??""),definition:c,columns:s.filter(m=>!m.expression).map(({name:m,type:T})=>({name:m,type:T})),key:i.some(m=>m.expression)?[]:i.map(m=>m.name),counter:s.some(m=>Number(m.counts))?o.counter??"1":null,hasRows:d!=="remote"&&(await u(e,`SELECT 1 FROM ${a(o)} LIMIT 1`)).length>0})}return r}var He=[`routine_type AS kind, routine_name AS name FROM information_schema.routines WHERE routine_schema = ?
    ORDER BY CAST(routine_type AS CHAR)`,"'VIEW' AS kind, table_name AS name FROM information_schema.tables WHERE table_schema = ? AND table_type = 'VIEW'","'TRIGGER' AS kind, trigger_name AS name FROM information_schema.triggers WHERE trigger_schema = ? ORDER BY action_order","'EVENT' AS kind, event_name AS name FROM information_schema.events WHERE event_schema = ?"];async function H(e,t,n){let r=await ie(e,t,n);return{...n,kind:t,definition:r.definition,sqlMode:r.sql_mode??"",collation:r.collation_connection??"utf8mb4_general_ci",timeZone:r.time_zone??"SYSTEM"}}async function We(e,t){let n=[];for(let r of He)for(let{name:o}of t)for(let{kind:s,name:i}of await u(e,`SELECT ${r}`,[o]))n.push(await H(e,s,{schema:o,name:i}));return n}async function ae(e,t,n){let r=[];for(let s of new Set(t))if(r.push(...await u(e,`SELECT schema_name AS name, default_collation_name AS collation
      FROM information_schema.schemata WHERE schema_name = ?`,[s])),r.length===0)throw new Error(`The database ${s} does not exist.`);let o=await xe(e,r);return{main:r[0]?.name??"",store:n,schemas:r,tables:o,programs:await We(e,r)}}async function W(e,{name:t,collation:n}){await e.query(`CREATE DATABASE ${E(t)} COLLATE ${_(n)}`)}async function G(e,{schemas:t}){let n=`SELECT id AS id FROM information_schema.processlist
    WHERE CAST(db AS BINARY) IN (?) AND id <> CONNECTION_ID()`;for(let{id:r}of await u(e,n,[t.map(({name:o})=>o)]))await e.query(`KILL ${Number(r)}`).catch(()=>{});for(let{name:r}of t)await e.query(`DROP DATABASE IF EXISTS ${E(r)}`)}async function D(e,t){await e.query(`USE ${E(t.schema)}`);let n=[t.sqlMode,t.collation,t.timeZone];await e.query("SET sql_mode = ?, collation_connection = ?, time_zone = ?",n);try{await e.query(t.definition)}finally{await B(e)}}async function ce(e,t,n){let r=new Map;for(let o of t)await D(e,o).catch(s=>r.set(o,s));if(r.size<t.length)return ce(e,[...r.keys()],n);for(let[o,s]of r){let i=`${o.kind.toLowerCase()} ${a(o)}: ${O(s)}`;if(o.kind!=="VIEW")throw new C(`Could not create the ${i}`,{cause:s});n.warn(`Left out the broken ${i}`)}}async function Y(e,t){let n=new Map((await x(e,t.schemas)).map(r=>[a(r),r.counter??"1"]));for(let r of t.tables)r.counter&&n.has(a(r))&&n.get(a(r))!==r.counter&&await e.query(`ALTER TABLE ${a(r)} AUTO_INCREMENT = ${r.counter}`)}async function Ee(e,t,n){let r=t.tables.toSorted((o,s)=>+(s.kind==="sequence")-+(o.kind==="sequence"));for(let o of r){try{await e.query(`USE ${E(o.schema)}`),await e.query(o.definition),o.hasRows&&await e.query(R(t,o))}catch(s){throw new C(`Could not create the table ${a(o)}: ${O(s)}`,{cause:s})}o.kind==="versioned"&&n.warn(`${a(o)} is system-versioned: it has its seeded rows, but not their history.`)}await Y(e,t),await ce(e,t.programs,n)}async function me(e,t){for(let n of t.tables.filter(({engine:r,hasRows:o})=>r==="MEMORY"&&o)){let r=`SELECT trigger_name AS name FROM information_schema.triggers
      WHERE event_object_schema = ? AND event_object_table = ? ORDER BY action_order`,o=[];for(let{name:s}of await u(e,r,[n.schema,n.name]))o.push(await H(e,"TRIGGER",{schema:n.schema,name:s}));for(let s of o)await e.query(`DROP TRIGGER ${a(s)}`);await e.query(`DELETE FROM ${a(n)}`),await e.query(R(t,n));for(let s of o)await D(e,s)}}var le=e=>e.replace(/[\\_%]/g,"\\$&"),Ge=["db","tables_priv","procs_priv"].map(e=>`SELECT User AS user, Host AS host FROM mysql.${e} WHERE Db IN (?)`).join(" UNION ");async function de(e,t,n){let r=[t,le(t)],o=[...r.map(i=>[` ${E(i)}.* TO `,` ${E(le(n))}.* TO `]),[` ${E(t)}.\``,` ${E(n)}.\``]],s=await u(e,Ge,Array(3).fill(r));for(let{user:i,host:c}of s){let d=c?`${_(i)}@${_(c)}`:_(i);for(let m of await u(e,`SHOW GRANTS FOR ${d}`)){let[T=""]=Object.values(m),S=o.find(([$])=>T.includes($));S&&await e.query(T.replace(S[0],()=>S[1])).catch(Ye)}}}function Ye(e){if(!["ER_NO_SUCH_TABLE","ER_BAD_FIELD_ERROR","ER_SP_DOES_NOT_EXIST"].includes(e.code??""))throw e}var ue=1024,je=500;function l(e,t){return a({schema:e.store,name:`${t}_${M(e.main)}`})}async function Te(e,t){let n=i=>`
    SELECT constraint_schema AS \`schema\`, table_name AS name, constraint_name AS rule
    FROM information_schema.referential_constraints WHERE constraint_schema = ${i}
      AND (update_rule NOT IN ('RESTRICT', 'NO ACTION') OR delete_rule NOT IN ('RESTRICT', 'NO ACTION'))`,r=i=>`
    SELECT table_schema AS \`schema\`, table_name AS name, constraint_name AS rule,
      referenced_table_schema AS parentSchema, referenced_table_name AS parent, referenced_column_name AS parentColumn
    FROM information_schema.key_column_usage WHERE table_schema = ${i} AND referenced_table_name IS NOT NULL`,o=i=>a(i)+i.rule,s=new Set((await u(e,f(t.schemas,n))).map(o));return(await u(e,f(t.schemas,r))).filter(i=>s.has(o(i))).map(i=>({child:a(i),parent:a({schema:i.parentSchema,name:i.parent}),parentColumn:i.parentColumn}))}function j(e,t){let n=o=>t.filter(s=>s.parent===o).map(s=>s.child),r=new Set(e.flatMap(n));for(let o of r)for(let s of n(o))r.add(s);return r}function X({key:e,columns:t,size:n=0}){let r=t.find(({name:s})=>s===e[0]);return n>je&&e.length===1&&r&&/^(tiny|small|medium|big)?int$/i.test(r.type)?E(r.name):void 0}function _e(e){let[t,n]=[l(e,"changes"),l(e,"keys")],r=Array.from({length:ue},(o,s)=>`(${s}, ~0)`);return[`DROP TABLE IF EXISTS ${t}, ${n}`,`CREATE TABLE ${t} (
      lane SMALLINT, entry BIGINT UNSIGNED, table_id INT, cascades BOOLEAN, old_key DECIMAL(20), new_key DECIMAL(20),
      PRIMARY KEY (lane, entry)
    ) ENGINE = InnoDB STATS_PERSISTENT = 0`,`INSERT INTO ${t} (lane, entry) VALUES ${r.join(", ")}`,`CREATE TABLE ${n} (row_key DECIMAL(20) PRIMARY KEY) ENGINE = InnoDB STATS_PERSISTENT = 0`]}function pe(e,t,n){let o=[...new Set(n.filter(m=>m.parent===a(t)).map(m=>E(m.parentColumn)))].map(m=>`NOT (CAST(OLD.${m} AS BINARY) <=> CAST(NEW.${m} AS BINARY))`),s=X(t),[i,c]=s?[`OLD.${s}`,`NEW.${s}`]:["NULL","NULL"],d={insert:["FALSE",c,c],update:[o.join(" OR ")||"FALSE",i,c],delete:["TRUE",i,i]};return Object.entries(d).map(([m,T])=>`
      CREATE TRIGGER ${a({schema:t.schema,name:`dbrig_${t.id}_${m}`})}
      AFTER ${m} ON ${a(t)} FOR EACH ROW
      INSERT INTO ${l(e,"changes")}
      VALUES (CONNECTION_ID() % ${ue}, UUID_SHORT(), ${t.id}, ${T.join(", ")})`)}function Xe(e){let t=a({schema:e.store,name:"own_alters"}),n=l(e,"ddl_seen"),r=`GET_LOCK(${_(e.store)}, 0.05)`,o=`DO RELEASE_LOCK(${_(e.store)});`;return{install:[`CREATE TABLE IF NOT EXISTS ${t} (id INT PRIMARY KEY, statements BIGINT) ENGINE = MEMORY`,`CREATE OR REPLACE TABLE ${n} (id INT PRIMARY KEY, statements BIGINT) ENGINE = MEMORY`],begin:`
      IF ${r} THEN
        SELECT SUM(variable_value) - COALESCE((SELECT statements FROM ${t}), 0) INTO ddl_count
        FROM information_schema.global_status
        WHERE variable_name LIKE 'COM%' AND variable_name RLIKE '^COM_(CREATE|ALTER|DROP|RENAME)_(?!TEMPORARY)';
        ${o}
      END IF;
      SET no_ddl = EXISTS (SELECT 1 FROM ${n} WHERE statements = ddl_count);`,ownAlter:s=>`
      IF ${r} THEN
        ${s}
        INSERT INTO ${t} VALUES (1, 1) ON DUPLICATE KEY UPDATE statements = statements + 1;
        ${o}
      ELSE
        ${s}
      END IF;`,finish:`IF NOT no_ddl AND ddl_count IS NOT NULL THEN REPLACE INTO ${n} VALUES (1, ddl_count); END IF;`,abandon:o}}function Ve(e){let n="IF clock_stopped THEN SET timestamp = clock; ELSE SET timestamp = DEFAULT; END IF;";return{install:[],begin:"SET clock = @@timestamp; DO SLEEP(0.00001); SET clock_stopped = clock = @@timestamp;",ownAlter:r=>`
      SET timestamp = 1000000000;
      ${r}
      ${n}
      UPDATE ${l(e,"tables")} SET settled = FROM_UNIXTIME(1000000000) WHERE id = v_id;`,finish:"",abandon:n}}var fe=`
  DECLARE no_ddl, clock_stopped BOOLEAN DEFAULT FALSE;
  DECLARE ddl_count BIGINT;
  DECLARE clock DOUBLE;`;function F({mariadb:e},t){return e?Xe(t):Ve(t)}var v="VARCHAR(64) CHARACTER SET utf8mb3 COLLATE utf8mb3_bin";function Se(e,t){return`SELECT SUM(CRC32(CONCAT(${e.map(r=>`QUOTE(CAST(${r} AS BINARY))`).join(", ")}))) AS digest FROM ${t}`}function p(e,t,n){return Se(t.split(/,\s*/),`information_schema.${e} WHERE ${n}`)}var V=e=>`(SELECT COALESCE(SUM(digest), 0) FROM (${e}) digests)`;async function Ke({client:e,mariadb:t}){return t?[p("check_constraints","constraint_name, check_clause","constraint_schema = in_schema AND table_name = in_table")]:(await u(e,"SHOW TABLES FROM information_schema LIKE 'CHECK_CONSTRAINTS'")).length===0?[]:[p("table_constraints JOIN information_schema.check_constraints USING (constraint_schema, constraint_name)","constraint_name, check_clause, enforced","table_schema = in_schema AND table_name = in_table")]}async function Qe(e){let t="table_schema = in_schema AND table_name = in_table",n=[p("tables","table_type, engine, table_collation, table_comment",t),p("columns",`column_name, ordinal_position, column_type, is_nullable, column_default, collation_name, extra,
        generation_expression, column_comment`,t),p("statistics","index_name, seq_in_index, column_name, non_unique, sub_part, index_type",t),p("key_column_usage","constraint_name, column_name, referenced_table_name, referenced_column_name",t),p("referential_constraints","constraint_name, update_rule, delete_rule","constraint_schema = in_schema AND table_name = in_table"),p("partitions","partition_name, subpartition_name, partition_expression, partition_description",t),...await Ke(e)];return V(n.join(" UNION ALL "))}function ze(e){return[p("schemata","schema_name, default_collation_name",`schema_name = ${e}`),p("tables","table_name",`table_schema = ${e} AND table_type <> 'TEMPORARY'`),p("views","table_name, view_definition, check_option, security_type",`table_schema = ${e}`),p("triggers","trigger_name, event_object_table, event_manipulation, action_timing, action_order, action_statement",`trigger_schema = ${e}`),p("routines","routine_name, routine_definition, dtd_identifier, security_type",`routine_schema = ${e}`),p("events","event_name, event_definition, interval_value, interval_field",`event_schema = ${e}`)].join(" UNION ALL ")}function Je(e){let t=e.tables.filter(({kind:n})=>n==="versioned").flatMap(n=>{let r=n.columns.map(({name:o})=>E(o));return[""," FOR SYSTEM_TIME ALL"].map(o=>Se(r,a(n)+o))});return t.length>0?V(t.join(" UNION ALL ")):"0"}async function ge(e,t){let n=(r,o,s)=>[`DROP FUNCTION IF EXISTS ${l(t,r)}`,`CREATE FUNCTION ${l(t,r)} (${o}) RETURNS BIGINT READS SQL DATA RETURN ${s}`];return[...n("table_digest",`in_schema ${v}, in_table ${v}`,await Qe(e)),...n("schema_digest","",V(f(t.schemas,ze))),...n("history_digest","",Je(t))]}var K="DO 0",Ze=/^(\w*int|decimal|float|double|bit|date|datetime|timestamp|time|year)$/i;function Ne({name:e,type:t}){let n=r=>Ze.test(t)?`${r}.${E(e)}`:`CAST(${r}.${E(e)} AS BINARY)`;return`${n("present")} <=> ${n("seeded")}`}function Re(e,t){let n=a(t);if(t.kind==="remote"||t.kind==="versioned")return[K,K];if(!t.hasRows)return[`DELETE FROM ${n}`,K];let[r]=t.key;if(r===void 0)return[`DELETE FROM ${n}`,R(e,t)];let o=t.key.map(i=>`present.${E(i)} = seeded.${E(i)}`).join(" AND "),s=[o,...t.columns.map(Ne)].join(" AND ");return[`DELETE present FROM ${n} present LEFT JOIN ${A(e,t)} seeded ON ${s}
      WHERE seeded.${E(r)} IS NULL`,`${R(e,t)} WHERE NOT EXISTS (SELECT 1 FROM ${n} present WHERE ${o})`]}function Ae(e,t){let n=X(t);if(!n)return;let[r,o]=[a(t),`${l(e,"keys")} written`],s=t.columns.map(({name:i})=>`seeded.${E(i)}`).join(", ");return[`DELETE present FROM ${o} STRAIGHT_JOIN ${r} present ON present.${n} = written.row_key`,`INSERT INTO ${r} (${y(t)})
      SELECT ${s} FROM ${o} STRAIGHT_JOIN ${A(e,t)} seeded ON seeded.${n} = written.row_key`,`SELECT COUNT(*) = ${t.size} INTO @dbrig_whole FROM ${r}`]}function he(e,t){let n=t.columns.map(Ne).join(" AND ");return`
    IF NOT EXISTS (SELECT 1 FROM ${a(t)} present JOIN ${A(e,t)} seeded ON ${n}) THEN
      ${R(e,t)};
    END IF;`}function w(e){return`SET problem = LEFT(${e}, 128); SIGNAL SQLSTATE '45000' SET MESSAGE_TEXT = problem;`}function h(e){return`SET @dbrig_sql = ${e}; PREPARE dbrig_step FROM @dbrig_sql; EXECUTE dbrig_step; DEALLOCATE PREPARE dbrig_step;`}function k(e,t,n){return`BEGIN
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
      IF ${l(e,"schema_digest")}() <> (SELECT digest FROM ${l(e,"schema")}) THEN
        ${w("'the schema changed'")}
      END IF;
    END IF;
    IF ${l(e,"history_digest")}() <> (SELECT history FROM ${l(e,"schema")}) THEN
      ${w("'a system-versioned table changed, and its history cannot be put back'")}
    END IF;`}function nt(e){let t=l(e,"tables"),n="NOT (no_ddl OR COALESCE(kept.tracked AND t.create_time = kept.settled, FALSE))",r="COALESCE(t.auto_increment, 1) <> kept.counter",o=i=>`
    SELECT kept.id, t.table_schema, t.table_name, t.create_time, ${n}, ${r}
    FROM information_schema.tables t LEFT JOIN ${t} kept
      ON kept.schema_name = CAST(t.table_schema AS BINARY) AND kept.name = CAST(t.table_name AS BINARY)
    WHERE t.table_schema = ${i} AND t.table_type NOT IN ('VIEW', 'TEMPORARY', 'SEQUENCE')
      AND (${n} OR ${r})`,s=`
    IF altered THEN
      IF NOT ${l(e,"table_digest")}(v_schema, v_name) <=> (SELECT digest FROM ${t} WHERE id = v_id) THEN
        ${w("CONCAT('the schema changed (table ', v_name, ')')")}
      END IF;
      UPDATE ${t} SET settled = IF(created < began - INTERVAL 1.1 SECOND, created, NULL) WHERE id = v_id;
      SET suspects = CONCAT_WS(',', suspects, v_id);
    END IF;
    IF moved THEN
      SET counters = CONCAT_WS(',', counters, v_id);
    END IF;`;return k(f(e.schemas,o),"v_id, v_schema, v_name, created, altered, moved",s)}function rt(e){let t=e.tables.filter(r=>r.hasRows&&r.kind!=="sequence").map(r=>`IF(EXISTS (SELECT 1 FROM ${a(r)}), NULL, ${r.id})`),n=[];for(;t.length>0;)n.push(`SELECT CONCAT_WS(',', suspects, ${t.splice(0,et).join(", ")}) INTO suspects;`);return n.join(`
`)}function ot(e){let[t,n]=[l(e,"changes"),l(e,"keys")],r=`
    SELECT id, name, path, remove_step, insert_step, keyed_remove, keyed_insert, keyed_check,
      NOT tracked OR FIND_IN_SET(id, suspects) OR id IN (
        SELECT reached FROM (SELECT DISTINCT table_id FROM ${t} WHERE cascades) written
        JOIN ${l(e,"reach")} reach USING (table_id)) AS unlogged
    FROM ${l(e,"tables")}
    HAVING unlogged OR id IN (SELECT table_id FROM (SELECT DISTINCT table_id FROM ${t}) written)`,o=`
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
    END IF;`;return`${k(r,"v_id, v_name, v_path, v_remove, v_insert, v_keyed_remove, v_keyed_insert, v_check, altered",o)}
    DELETE FROM ${t} WHERE table_id IS NOT NULL;`}function st(e,t){let n=`SELECT id, CONCAT('ALTER TABLE ', path, ' AUTO_INCREMENT = ', counter)
    FROM ${l(e,"tables")} WHERE FIND_IN_SET(id, counters)`;return k(n,"v_id, v_insert",t.ownAlter(h("v_insert")))}function it({cachesStatistics:e}){return Object.entries({foreign_key_checks:"0",sql_safe_updates:"0",sql_auto_is_null:"0",sql_big_selects:"1",unique_checks:"1",time_zone:"'+00:00'",lock_wait_timeout:`${b}`,innodb_lock_wait_timeout:`${b}`,...e&&{information_schema_stats_expiry:"0"}})}var at=`CASE error_number
  WHEN 1205 THEN 'dbrig_reset() timed out after ${b} s, blocked by an open transaction on another connection. End it, or run \`dbrig reset\`.'
  WHEN 1050 THEN CONCAT('dbrig_reset() cannot reach ', LEFT(v_name, 30), ': a temporary table hides it. Drop that, or run \`dbrig reset\`.')
  ELSE CONCAT('dbrig_reset() failed: ', LEFT(problem, 85), '. Run \`dbrig reset\`.') END`;function Oe(e,t){let n=it(e),r=F(e,t),o=`SET @dbrig_resetting = NULL, @dbrig_sql = NULL, @dbrig_whole = NULL,
    ${n.map(([i])=>`SESSION ${i} = old_${i}`).join(", ")}`,s=t.tables.filter(({kind:i})=>i==="sequence");return`CREATE PROCEDURE ${l(t,"reset")} () MODIFIES SQL DATA BEGIN
    DECLARE v_id, error_number, entries INT;
    DECLARE v_schema, v_name ${v};
    DECLARE v_path, v_remove, v_insert, v_keyed_remove, v_keyed_insert, v_check MEDIUMTEXT;
    DECLARE problem, suspects, counters MEDIUMTEXT;
    DECLARE altered, moved BOOLEAN;
    DECLARE began, created DATETIME(6);
    ${fe}
    ${n.map(([i,c])=>`DECLARE old_${i} ${/^\d/.test(c)?"BIGINT":"VARCHAR(64)"} DEFAULT @@SESSION.${i};`).join(`
`)}
    DECLARE EXIT HANDLER FOR SQLEXCEPTION BEGIN
      GET DIAGNOSTICS CONDITION 1 error_number = MYSQL_ERRNO, problem = MESSAGE_TEXT;
      ROLLBACK AND NO CHAIN NO RELEASE;
      ${r.abandon}
      ${o};
      ${w(at)}
    END;

    ${P};
    SET @dbrig_resetting = TRUE, ${n.map(([i,c])=>`SESSION ${i} = ${c}`).join(", ")};
    SET began = SYSDATE(6);
    ${r.begin}
    ${P};
    SET TRANSACTION ISOLATION LEVEL REPEATABLE READ;
    START TRANSACTION;
    SELECT COUNT(*) INTO entries FROM ${l(t,"changes")} FOR UPDATE;
    ${nt(t)}
    ${tt(t)}
    ${rt(t)}
    ${ot(t)}
    ${P};
    ${st(t,r)}
    ${s.map(i=>he(t,i)).join(`
`)}
    ${r.finish}
    ${P};
    ${o};
  END`}var ct=String.raw`/\*(?!M?!)[^]*?\*/|(?:#|--(?=\s))[^\n]*`,Et=String.raw`[\w$\u0080-\uffff]+`;function Ie(e,t){let n=(s,i)=>i?String.raw`${s}(?:[^${s}\\]|\\[^]|${s}${s})*${s}`:`(?:${s}[^${s}]*${s})+`,r=!t.includes("NO_BACKSLASH_ESCAPES"),o=[n("`",!1),n("'",r),n('"',r&&!t.includes("ANSI_QUOTES"))];return e.match(new RegExp([ct,...o,Et,String.raw`\s+|[^]`].join("|"),"g"))??[]}function $e(e){return e.map((t,n)=>({text:t,index:n})).filter(({text:t})=>!/^(\s|#|--|\/\*)/.test(t))}function mt(e,t){let n=e?.[0]??"";return((n==="`"||n==='"'&&t.includes("ANSI_QUOTES")?e?.slice(1,-1).replaceAll(n+n,n):e)??"").toLowerCase()}function lt(e,t){let n=e.main.toLowerCase(),r=[...e.tables,...e.programs].filter(({schema:c})=>c===e.main),o=new Set(r.map(({name:c})=>c.toLowerCase())),s=e.tables.find(({name:c})=>c.toLowerCase()===n),i=new Set(s?.columns.map(({name:c})=>c.toLowerCase()));return function c(d,m){let T=Ie(d,m),S=$e(T),$=S.some(({text:g})=>/^(prepare|immediate)$/i.test(g));return S.forEach(({text:g,index:Z},De)=>{let N=Fe=>mt(S[De+Fe]?.text,m);if($&&/^['"]./s.test(g)&&N(0)===g.toLowerCase()&&(T[Z]=g[0]+c(g.slice(1,-1),m)+g[0]),N(0)!==n||N(1)!=="."||N(-1)==="."||N(-1)==="@")return;(N(3)==="."||/^(from|join|into|update|table|exists|references|call)$/.test(N(-1))||o.has(N(2))&&!i.has(N(2)))&&(T[Z]=E(t))}),T.join("")}}function U(e,t){let n=lt(e,t),r=o=>o.filter(({schema:s})=>s===e.main).map(s=>({...s,schema:t,definition:n(s.definition,s.sqlMode??"")}));return{main:t,store:e.store,schemas:e.schemas.filter(({name:o})=>o===e.main).map(o=>({...o,name:t})),tables:r(e.tables),programs:r(e.programs)}}function Ce(e){let t=Ie(e.definition,e.sqlMode),n=$e(t),r=(m,T)=>T.test(n[m]?.text??""),o=n.findIndex((m,T)=>r(T-2,/^for$/i)&&r(T-1,/^each$/i)&&r(T,/^row$/i)),s=o+(r(o+1,/^(follows|precedes)$/i)?3:1),i=t.slice(0,(n[o]?.index??0)+1).join(""),c=n.findLast(({text:m})=>m!==";"),d=t.slice(n[s]?.index,(c?.index??0)+1).join("");return{...e,definition:`${i} BEGIN IF @dbrig_resetting IS NULL THEN
${d};
END IF; END`}}var ye=e=>e.engine==="InnoDB"&&e.kind!=="sequence",Le=({columns:e})=>e.map(({name:t,type:n})=>`${t} ${n}`.toLowerCase()).sort().join();function dt(e,t){let n=l(e,"tables"),r=new Set(e.tables.map(a)),o=t.map(({parent:d})=>d).filter(d=>!r.has(d)),s=j(o,t),i=new Set(e.tables.filter(({partitioned:d})=>d).map(Le)),c=d=>{let m=ye(d)&&!i.has(Le(d))&&!s.has(a(d)),T=[d.schema,d.name,a(d),...Re(e,d)].map(_),S=Ae(e,d)?.map(_)??["NULL","NULL","NULL"],$=`${l(e,"table_digest")}(${_(d.schema)}, ${_(d.name)})`,g=[d.id,...T,...S,m,d.counter??"NULL",$,"NULL"];return`INSERT INTO ${n} VALUES (${g.join(", ")})`};return[`DROP TABLE IF EXISTS ${n}`,`CREATE TABLE ${n} (
      id INT PRIMARY KEY, schema_name VARBINARY(256), name VARBINARY(256), path TEXT, remove_step MEDIUMTEXT,
      insert_step MEDIUMTEXT, keyed_remove TEXT, keyed_insert MEDIUMTEXT, keyed_check TEXT, tracked BOOLEAN,
      counter BIGINT UNSIGNED, digest BIGINT, settled DATETIME, UNIQUE (schema_name, name)
    ) ENGINE = InnoDB`,...e.tables.filter(({kind:d})=>d!=="sequence").map(c)]}function ut(e,t){let n=l(e,"reach"),r=new Map(e.tables.map(s=>[a(s),s.id])),o=[...r].flatMap(([s,i])=>[...j([s],t)].map(c=>`(${i}, ${r.get(c)})`));return[`DROP TABLE IF EXISTS ${n}`,`CREATE TABLE ${n} (table_id INT, reached INT, PRIMARY KEY (table_id, reached))`,...o.length>0?[`INSERT INTO ${n} VALUES ${o.join(", ")}`]:[]]}function Tt(e,t){return`CREATE PROCEDURE ${E(t)}.dbrig_reset () MODIFIES SQL DATA COMMENT 'Returns to the seeded state'
    CALL ${l(e,"reset")}()`}function _t(e){let t=l(e,"schema");return[`DROP TABLE IF EXISTS ${t}`,`CREATE TABLE ${t} (digest BIGINT, history BIGINT)`,`INSERT INTO ${t} VALUES (${l(e,"schema_digest")}(), ${l(e,"history_digest")}())`]}async function pt(e,t){for(let n of t.programs.filter(({kind:r})=>r==="TRIGGER"))await e.query(`DROP TRIGGER ${a(n)}`),await D(e,Ce(n))}async function Q(e,t){let{client:n}=e,r=await Te(n,t);await pt(n,t);let o=[..._e(t),...F(e,t).install,...t.tables.filter(ye).flatMap(s=>pe(t,s,r)),...await ge(e,t),...dt(t,r),...ut(t,r),`DROP PROCEDURE IF EXISTS ${l(t,"reset")}`,Oe(e,t),...t.schemas.map(({name:s})=>Tt(t,s)),..._t(t)];for(let s of o)await n.query(s)}var we=512*1024;async function ft(e,t,n){let r=s=>e.query(`CREATE TABLE ${A(t,n)} ENGINE = ${s} SELECT ${y(n)} FROM ${a(n)}`),[o]=await r("MyISAM").catch(()=>r("InnoDB"));n.size=Number(o.affectedRows),n.kind==="sequence"&&await e.query(R(t,n))}async function St(e,t,n){try{await e.query(`ALTER TABLE ${A(t,n)} ADD INDEX (${n.key.map(E).join(", ")})`)}catch{n.key=[]}}async function gt(e,t){let n=E(t.store),r=Buffer.from(JSON.stringify(t));await e.query(`CREATE TABLE ${n}.draft (part INT PRIMARY KEY, content MEDIUMBLOB NOT NULL)`);for(let o=0;o<r.length;o+=we)await e.query(`INSERT INTO ${n}.draft VALUES (?, ?)`,[o,r.subarray(o,o+we)]);await e.query(`RENAME TABLE ${n}.draft TO ${n}.model`)}async function be(e,t,n){let r=await ae(e,t,q(t[0]));await e.query(`DROP DATABASE IF EXISTS ${E(r.store)}`),await e.query(`CREATE DATABASE ${E(r.store)} CHARACTER SET utf8mb4`);for(let o of r.tables.filter(({hasRows:s})=>s))await ft(e,r,o),n&&o.key.length>0&&await St(e,r,o);return await gt(e,r),r}async function z(e,t){try{let n=`SELECT content FROM ${E(q(t))}.model ORDER BY part`,r=await u(e,n);return r.length>0?JSON.parse(Buffer.concat(r.map(o=>o.content)).toString()):void 0}catch(n){if(L(n)==="ER_NO_SUCH_TABLE"||L(n)==="ER_BAD_DB_ERROR")return;throw n}}async function J(e,t){let n=await z(e,t);if(!n)throw re(t);return n}async function Me(e,t,n,r){await Ee(e.client,t,r.reporter),n.spec.reset&&await Q(e,t)}function Nt({main:e,schemas:t},n,{reporter:r}){let o=t.map(({name:s})=>s).filter(s=>s!==e);o.length!==0&&r.warn(`${n} is a copy of ${e} alone: it shares ${o.join(", ")}, which only ${e} resets.`)}function Rt(e,t){return L(t)==="ER_DB_CREATE_EXISTS"?oe(e):new ee(`"${e}" cannot name a copy: ${O(t)}`,{cause:t})}var Hn={record:(e,t)=>ne(e,t,()=>I(e,t,async n=>{let{schemas:r,reset:o}=e.spec,s=await be(n.client,[e.admin.database,...r],o);o&&await Q(n,s)})),resume:(e,t)=>I(e,t,async n=>{let r=await z(n.client,e.admin.database);if(!r)return;let o=Array.from({length:e.spec.copies},(s,i)=>`${r.main}_${i+1}`);for(let s of[r,...o.map(i=>U(r,i))])await me(n.client,s),await Y(n.client,s)}),restore:(e,t,n)=>I(e,n,async r=>{let o=await J(r.client,e.admin.database);await r.client.query("DO GET_LOCK(?, 600)",[`dbrig_restore_${M(t)}`]);let s=t===e.admin.database?o:U(o,t);await G(r.client,s).catch(i=>{let c="A connection to another database may hold a transaction open on its tables.";throw new C(`Could not drop ${t}: ${O(i)}`,{cause:i,hint:c})});for(let i of s.schemas)await W(r.client,i);await Me(r,s,e,n)})},Wn={clone:(e,t,n)=>I(e,n,async r=>{let o=await J(r.client,e.admin.database),s=U(o,t);for(let i of s.schemas)await W(r.client,i).catch(c=>Promise.reject(Rt(t,c)));try{await Me(r,s,e,n),await de(r.client,o.main,t),Nt(o,t,n)}catch(i){let c={...n,signal:AbortSignal.timeout(1e4)};throw await I(e,c,({client:d})=>G(d,s)),i}})};export{Hn as baseline,Wn as copies};
