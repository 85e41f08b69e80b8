import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{a as pe,b as g,c as Ne,d as y,e as Se,f as U,g as ue,h as L}from"./43DZ7D4U.js";import{b as me}from"./GXFANOBY.js";import{a as d,b as q,d as l,e as Te,g as M,h as de,i as F,l as le,m as _e,n as v}from"./IFYP72VU.js";import"./CFBGSUHY.js";import{a as Ee,b as S,c as I,d as O}from"./WDRYP34B.js";import{a as p}from"./KXN7TQ4H.js";import{a as D,b as A,e as ae,g as ce}from"./PLH46IL7.js";import"./2PNB5ATB.js";import"./WWCVTJHK.js";import{a as m}from"./BQ6DR4AZ.js";import{b as ie}from"./Y5RNGCPH.js";import"./PYETXJZB.js";import{a as oe}from"./SXU2YM4O.js";import"./GCIHOVM2.js";import{a as ne,b as se,c as $,d as re}from"./TZEZFFSS.js";import"./IXH2G4BB.js";function Y(e){return e.replace(/ (?:CHARACTER SET|CHARSET) \w+(?= COLLATE)| AUTO_INCREMENT=\d+/g,"").replace(/_(?:utf8\w*|latin1|ascii)(?=')|[()]|\s*;\s*$/g,"")}var Oe=({definition:e,sqlMode:t,collation:n,schemaCollation:r,timeZone:i})=>[Y(e),t,n,r,i].join(`
`);function Ye(e,t){let n=t.split(`
`),r=e.split(`
`).findIndex((i,s)=>i!==n[s]);return`It has "${n[r]?.trim().slice(0,200)}" for "${e.split(`
`)[r]?.trim().slice(0,200)}".`}async function fe(e,t,n,r){let i=(s,o,a)=>{o!==a&&r.warn(`The ${s} could not be made as it was seeded. ${Ye(o,a)}`)};await e.query(`USE ${m(t.store)}`);for(let s of t.tables){let{definition:o}=await de(e,"TABLE",d(s));i(`table ${d(s)}`,Y(s.definition),Y(o))}for(let s of n.filter(({isOwn:o})=>!o)){let o=await F(e,s.kind,s).catch(()=>({...s,definition:""}));i(`${s.kind.toLowerCase()} ${d(s)}`,Oe(s),Oe(o))}}var Ae=e=>e.replace(/[\\_%]/g,"\\$&"),je=["db","tables_priv","procs_priv"].map(e=>`SELECT User AS user, Host AS host FROM mysql.${e} WHERE Db IN (?)`).join(" UNION ");async function Ie(e,t,n){let r=[t,Ae(t)],i=[...r.map(o=>[` ${m(o)}.* TO `,` ${m(Ae(n))}.* TO `]),[` ${m(t)}.\``,` ${m(n)}.\``]],s=await S(e,je,Array(3).fill(r));for(let{user:o,host:a}of s){let T=a?`${p(o)}@${p(a)}`:p(o);for(let E of await S(e,`SHOW GRANTS FOR ${T}`)){let[c=""]=Object.values(E),_=i.find(([f])=>c.includes(f));_&&await e.query(c.replace(_[0],()=>_[1])).catch(Xe)}}}function Xe(e){if(!["ER_NO_SUCH_TABLE","ER_BAD_FIELD_ERROR","ER_SP_DOES_NOT_EXIST"].includes(e.code??""))throw e}async function ge(e,t){let n=r=>`
    SELECT constraint_schema AS \`schema\`, table_name AS name, unique_constraint_schema AS parentSchema,
      referenced_table_name AS parent
    FROM information_schema.referential_constraints WHERE constraint_schema = ${r}
      AND (update_rule NOT IN ('RESTRICT', 'NO ACTION') OR delete_rule NOT IN ('RESTRICT', 'NO ACTION'))`;return(await S(e,O(t.schemas,n))).map(r=>({child:d(r),parent:d({schema:r.parentSchema,name:r.parent})}))}function j(e,t){let n=i=>t.filter(s=>s.parent===i).map(s=>s.child),r=new Set(e.flatMap(n));for(let i of r)for(let s of n(i))r.add(s);return r}var R="INTERVAL 1.1 SECOND",h="kept.schema_name = CAST(t.table_schema AS BINARY) AND kept.name = CAST(t.table_name AS BINARY)";function Ve(e){let t=d({schema:e.store,name:"own_alters"}),n=l(e,"ddl_seen"),r=`GET_LOCK(${p(e.store)}, 0.05)`,i=`DO RELEASE_LOCK(${p(e.store)});`,s=`
    SUM(IF(variable_name IN ('COM_TRUNCATE', 'COM_LOCK_TABLES'), 0, variable_value)) - COALESCE((SELECT statements FROM ${t}), 0),
    SUM(IF(variable_name = 'COM_TRUNCATE', variable_value, 0)), SUM(IF(variable_name = 'COM_LOCK_TABLES', variable_value, 0))`,o=`information_schema.global_status
    WHERE variable_name LIKE 'COM%' AND variable_name RLIKE '^COM_(TRUNCATE|LOCK_TABLES|(CREATE|ALTER|DROP|RENAME)_(?!TEMPORARY))'`;return{install:[`CREATE TABLE IF NOT EXISTS ${t} (id INT PRIMARY KEY, statements BIGINT) ENGINE = MEMORY`,`CREATE OR REPLACE TABLE ${n} (id INT PRIMARY KEY, statements BIGINT, truncates BIGINT, locks BIGINT) ENGINE = MEMORY`],vouch:[`REPLACE INTO ${n} SELECT 1, ${s} FROM ${o}`],begin:`
      IF ${r} THEN
        SELECT ${s} INTO ddl_count, truncate_count, lock_count FROM ${o};
        ${i}
      END IF;
      SET no_ddl = EXISTS (SELECT 1 FROM ${n} WHERE statements = ddl_count);
      SET no_truncate = no_ddl AND EXISTS (SELECT 1 FROM ${n} WHERE truncates = truncate_count);
      SET no_locks = EXISTS (SELECT 1 FROM ${n} WHERE locks = lock_count);`,ownAlter:a=>`
      IF ${r} THEN
        ${a}
        INSERT INTO ${t} VALUES (1, 1) ON DUPLICATE KEY UPDATE statements = statements + 1;
        ${i}
      ELSE
        ${a}
      END IF;`,finish:`
      IF NOT (no_truncate AND no_locks) AND ddl_count IS NOT NULL THEN
        REPLACE INTO ${n} VALUES (1, ddl_count, truncate_count, lock_count);
      END IF;`,abandon:i}}function Ke(e){let n="IF clock_stopped THEN SET timestamp = clock; ELSE SET timestamp = DEFAULT; END IF;";return{install:[],vouch:[],begin:"SET clock = @@timestamp; DO SLEEP(0.00001); SET clock_stopped = clock = @@timestamp;",ownAlter:r=>`
      SET timestamp = 1000000000;
      ${r}
      ${n}
      UPDATE ${l(e,"tables")} SET settled = FROM_UNIXTIME(1000000000) WHERE id = v_id;`,finish:"",abandon:n}}var Le=`
  DECLARE no_ddl, no_truncate, no_locks, clock_stopped BOOLEAN DEFAULT FALSE;
  DECLARE ddl_count, truncate_count, lock_count BIGINT;
  DECLARE clock DOUBLE;`;function C({mariadb:e},t){return e?Ve(t):Ke(t)}var P="VARCHAR(64) CHARACTER SET utf8mb3 COLLATE utf8mb3_bin",Qe=/_(catalog|time|rows)$|(row|data|index)_length$|^(data_free|auto_increment|checksum|cardinality|created|last_\w+|privileges|version|temporary|row_format|packed|is_updatable|originator|unique_constraint_name)$/,ze="IF(data_type = 'timestamp' AND column_default RLIKE '^[0-9]', SUBSTRING(column_default, 17), column_default)",X={tables:"table_schema",columns:"table_schema",statistics:"table_schema",key_column_usage:"table_schema",referential_constraints:"constraint_schema",partitions:"table_schema"},Re={schemata:"schema_name",schemata_extensions:"schema_name",views:"table_schema",triggers:"trigger_schema",routines:"routine_schema",parameters:"specific_schema",events:"event_schema"};function V(e){return`CRC32(CONCAT(${e.map(t=>`QUOTE(CAST(${t} AS BINARY))`).join(", ")}))`}async function Je({client:e}){let t=new Map;for(let n of[...Object.keys({...X,...Re}),"check_constraints"]){let i=(await S(e,`SHOW COLUMNS FROM information_schema.${n}`).catch(()=>[])).map(({Field:s})=>s.toLowerCase()).filter(s=>!Qe.test(s));i.length>0&&t.set(n,i.map(s=>s==="column_default"?ze:m(s)))}return t}async function he(e){let t=await Je(e),n=i=>Object.entries(i).flatMap(([s,o])=>{let a=t.get(s);return a?[[s,o,V(a)]]:[]}),r=n(e.mariadb?{...X,check_constraints:"constraint_schema"}:X);return!e.mariadb&&t.has("check_constraints")&&r.push(["table_constraints JOIN information_schema.check_constraints USING (constraint_schema, constraint_name)","table_schema",V(["constraint_name","check_clause","enforced"])]),{ofTables:(i,s)=>r.map(([o,a,T])=>`
            SELECT CAST(table_name AS BINARY) AS name, ${T} AS digest FROM information_schema.${o}
            WHERE ${a} = ${i} ${s?`AND table_name = ${s}`:""}`).join(" UNION ALL "),ofSchema:i=>[...n(Re).map(([s,o,a])=>`SELECT ${a} AS digest FROM information_schema.${s} WHERE ${o} = ${i}`),`SELECT CRC32(table_name) FROM information_schema.tables WHERE table_schema = ${i} AND table_type <> 'TEMPORARY'`].join(" UNION ALL ")}}var K=e=>`(SELECT COALESCE(SUM(digest), 0) FROM (${e}) digests)`;function H(e,{schemas:t}){return O(t,n=>`(SELECT CAST(${n} AS BINARY) AS schema_name, name, SUM(digest) AS digest
      FROM (${e.ofTables(n)}) parts GROUP BY name)`)}function Ze(e){let t=e.tables.filter(({kind:n})=>n==="versioned").flatMap(n=>{let r=V(n.columns.map(({name:i})=>m(i)));return[""," FOR SYSTEM_TIME ALL"].map(i=>`SELECT ${r} AS digest FROM ${d(n)}${i}`)});return t.length>0?K(t.join(" UNION ALL ")):"0"}function Ce(e,t){let n=(r,i,s)=>[`DROP FUNCTION IF EXISTS ${l(t,r)}`,`CREATE FUNCTION ${l(t,r)} (${i}) RETURNS BIGINT READS SQL DATA RETURN ${s}`];return[...n("table_digest",`in_schema ${P}, in_table ${P}`,K(e.ofTables("in_schema","in_table"))),...n("schema_digest","",K(O(t.schemas,e.ofSchema))),...n("history_digest","",Ze(t))]}var be=`-- The body of dbrig_reset(). procedure.ts supplies the parameters. A cursor's rows are read when it opens.
CREATE PROCEDURE {{procedure}} () MODIFIES SQL DATA BEGIN
  DECLARE v_id, error_number, altered_count INT DEFAULT 0;
  DECLARE v_schema, v_name {{name_type}};
  DECLARE v_step, problem, altered, suspects, written, counters MEDIUMTEXT;
  DECLARE v_number, v_writes, unused BIGINT;
  DECLARE is_altered, is_moved, is_suspect, done BOOLEAN DEFAULT FALSE;
  DECLARE began, v_time, horizon DATETIME(6);
  {{variables}}

  -- ALTER TABLE renews a table's creation time, and can change its rows even if it ends on the same definition.
  DECLARE surveyed CURSOR FOR {{survey}};
  DECLARE redefined CURSOR FOR
    SELECT id, schema_name, name, digest, probe, probed FROM {{tables}} WHERE FIND_IN_SET(id, altered);
  DECLARE renewed CURSOR FOR
    SELECT id, n FROM {{tables}} LEFT JOIN ({{identities}}) present USING (label)
    WHERE tracked AND (n IS NULL OR NOT n <=> identity);
  DECLARE changed CURSOR FOR
    SELECT id, COALESCE(n, 0), COALESCE(n, 0) - writes, NOT tracked OR FIND_IN_SET(id, suspects)
    FROM {{tables}} LEFT JOIN ({{writes}}) present USING (label)
    WHERE NOT tracked OR FIND_IN_SET(id, suspects) OR NOT writes <=> COALESCE(n, 0);
  -- A cascade counts as no write, but sets the time of its table's last change.
  DECLARE cascaded CURSOR FOR {{cascaded}};
  DECLARE moved CURSOR FOR
    SELECT id, counter_step FROM {{tables}} WHERE FIND_IN_SET(id, counters);

  DECLARE CONTINUE HANDLER FOR NOT FOUND SET done = TRUE;
  DECLARE EXIT HANDLER FOR SQLEXCEPTION BEGIN
    -- Warnings may come before it, and MariaDB's notes on the calling lines after.
    GET DIAGNOSTICS v_id = NUMBER;
    REPEAT
      GET DIAGNOSTICS CONDITION v_id error_number = MYSQL_ERRNO, problem = MESSAGE_TEXT;
      SET v_id = v_id - 1;
    UNTIL error_number <> 4094 OR v_id < 1 END REPEAT;
    ROLLBACK AND NO CHAIN NO RELEASE;
    -- MySQL takes no message longer than 128 characters.
    SET problem = LEFT(CASE error_number
      WHEN 1205 THEN 'dbrig_reset() timed out after {{wait}} s, blocked by an open transaction on another connection. End it, or run \`dbrig reset\`.'
      WHEN 1050 THEN CONCAT('dbrig_reset() cannot reach ', LEFT(REPLACE(SUBSTRING_INDEX(@dbrig_table, '\`.\`', -1), '\`', ''), 30),
        ': a temporary table hides it. Drop that, or run \`dbrig reset\`.')
      ELSE CONCAT('dbrig_reset() failed: ', LEFT(problem, 85), '. Run \`dbrig reset\`.') END, 128);
    {{abandon}}
    {{leave}};
    SIGNAL SQLSTATE '45000' SET MESSAGE_TEXT = problem;
  END;

  COMMIT AND NO CHAIN NO RELEASE;
  {{enter}};
  SET began = SYSDATE(6);
  {{begin}}

  -- If the server's count of these writes is not dbrig's, its counts are off or were cleared, and no table is trusted.
  START TRANSACTION;
  UPDATE {{state}} SET turns = turns + 1;
  SET v_number = ({{own_writes}});
  IF NOT v_number <=> (SELECT turns FROM {{state}}) THEN
    UPDATE {{tables}} SET writes = NULL;
    UPDATE {{state}} SET turns = COALESCE(v_number, 0) + 1, flips = flips + 1;
  END IF;
  COMMIT AND NO CHAIN NO RELEASE;

  SET TRANSACTION ISOLATION LEVEL REPEATABLE READ;
  START TRANSACTION;
  SELECT turns INTO unused FROM {{state}} FOR UPDATE;

  OPEN surveyed;
  survey: LOOP
    SET done = FALSE;
    FETCH surveyed INTO v_id, v_name, v_time, is_altered, is_moved;
    IF done THEN LEAVE survey; END IF;
    IF v_id IS NULL THEN
      SET problem = CONCAT('the schema changed (table ', v_name, ')');
      SIGNAL SQLSTATE '45000' SET MESSAGE_TEXT = problem;
    END IF;
    IF is_altered THEN SET altered = CONCAT_WS(',', altered, v_id), altered_count = altered_count + 1; END IF;
    IF is_moved THEN SET counters = CONCAT_WS(',', counters, v_id); END IF;
    UPDATE {{tables}} SET settled = IF(v_time < began - {{settling}}, v_time, NULL) WHERE id = v_id;
  END LOOP;
  SET suspects = altered, v_name = NULL;

  IF altered_count > {{many}} THEN
    SELECT name INTO v_name FROM {{tables}} kept LEFT JOIN ({{all_digests}}) present USING (schema_name, name)
    WHERE NOT kept.digest <=> present.digest LIMIT 1;
  END IF;
  IF altered_count > 0 AND v_name IS NULL THEN
    OPEN redefined;
    definitions: LOOP
      SET done = FALSE, v_name = NULL;
      FETCH redefined INTO v_id, v_schema, v_name, v_number, v_step, v_writes;
      IF done THEN LEAVE definitions; END IF;
      IF altered_count <= {{many}} THEN
        IF NOT {{table_digest}}(v_schema, v_name) <=> v_number THEN LEAVE definitions; END IF;
      END IF;
      IF v_step IS NOT NULL THEN
        CALL {{run}}(CONCAT('SET @dbrig_table = (', v_step, ')'), unused);
        IF NOT @dbrig_table <=> v_writes THEN LEAVE definitions; END IF;
      END IF;
    END LOOP;
  END IF;
  IF v_name IS NOT NULL THEN
    SET problem = CONCAT('the schema changed (table ', v_name, ')');
    SIGNAL SQLSTATE '45000' SET MESSAGE_TEXT = problem;
  END IF;
  IF NOT no_ddl THEN
    IF {{schema_digest}}() <> (SELECT digest FROM {{state}}) THEN
      SIGNAL SQLSTATE '45000' SET MESSAGE_TEXT = 'the schema changed';
    END IF;
  END IF;
  IF {{history_digest}}() <> (SELECT history FROM {{state}}) THEN
    SIGNAL SQLSTATE '45000' SET MESSAGE_TEXT = 'a system-versioned table changed, and its history cannot be put back';
  END IF;

  IF NOT no_locks THEN
    DO 0;
    {{await_locks}}
  END IF;
  IF NOT no_truncate THEN
    OPEN renewed;
    identities: LOOP
      SET done = FALSE;
      FETCH renewed INTO v_id, v_number;
      IF done THEN LEAVE identities; END IF;
      SET suspects = CONCAT_WS(',', suspects, v_id);
      UPDATE {{tables}} SET identity = v_number WHERE id = v_id;
    END LOOP;
  END IF;

  -- Uncommitted writes are counted too, and restoring their table waits for them.
  OPEN changed;
  changes: LOOP
    SET done = FALSE;
    FETCH changed INTO v_id, v_number, v_writes, is_suspect;
    IF done THEN LEAVE changes; END IF;
    UPDATE {{tables}} SET writes = v_number WHERE id = v_id;
    CALL {{restore}}(v_id, IF(is_suspect, NULL, v_writes));
  END LOOP;

  -- Only a table that was compared can have lost or changed a seeded row.
  SELECT GROUP_CONCAT(DISTINCT reached) INTO written FROM {{reach}}
  WHERE FIND_IN_SET(table_id, @dbrig_compared) AND NOT FIND_IN_SET(reached, @dbrig_compared);
  IF written IS NOT NULL THEN
    -- That time is in whole seconds, and on MariaDB it is the start of the transaction. Any later change is after this.
    SELECT LEAST(CONVERT_TZ(MIN(trx_started), 'SYSTEM', '+00:00'), began - {{settling}}) INTO horizon
    FROM information_schema.innodb_trx;
    OPEN cascaded;
    cascades: LOOP
      SET done = FALSE;
      FETCH cascaded INTO v_id, v_time;
      IF done THEN LEAVE cascades; END IF;
      CALL {{restore}}(v_id, NULL);
      UPDATE {{tables}} SET updated = IF(v_time < horizon OR v_time = {{never}}, v_time, NULL) WHERE id = v_id;
    END LOOP;
  END IF;
  COMMIT AND NO CHAIN NO RELEASE;

  -- Counters come after the commit, because ALTER TABLE would commit anyway.
  OPEN moved;
  lowering: LOOP
    SET done = FALSE;
    FETCH moved INTO v_id, v_step;
    IF done THEN LEAVE lowering; END IF;
    {{lower_counter}}
  END LOOP;
  {{sequences}}
  {{finish}}
  COMMIT AND NO CHAIN NO RELEASE;
  {{leave}};
END
`;var tt=200,Q="DO 0",nt=/^(\w*int|decimal|float|double|date|datetime|timestamp|time|year)$/i;function we({name:e,type:t}){let n=r=>/^bit$/i.test(t)?`${r}.${m(e)} + 0`:nt.test(t)?`${r}.${m(e)}`:`CAST(${r}.${m(e)} AS BINARY)`;return`${n("present")} <=> ${n("seeded")}`}function $e(e,t){let n=d(t);if(t.kind==="remote"||t.kind==="versioned")return[Q,Q];if(!t.hasRows)return[`DELETE FROM ${n}`,Q];let[r]=t.key;if(r===void 0)return[`DELETE FROM ${n}`,M(e,t)];let i=t.key.map(o=>`present.${m(o)} = seeded.${m(o)}`).join(" AND "),s=[i,...t.columns.map(we)].join(" AND ");return[`DELETE present FROM ${n} present LEFT JOIN ${q(e,t)} seeded ON ${s}
      WHERE seeded.${m(r)} IS NULL`,`${M(e,t)} WHERE NOT EXISTS (SELECT 1 FROM ${n} present WHERE ${i})`]}function De(e){let{key:t,columns:n,counter:r,size:i=0}=e,s=n.find(({name:a})=>a===t[0]);return i>tt&&e.kind==="plain"&&s&&/^\w*int$/i.test(s.type)&&r&&e.counted===s.name?`DELETE FROM ${d(e)} WHERE ${m(s.name)} >= ${r}`:void 0}function Me(e,t){let n=t.columns.map(we).join(" AND ");return`
    IF NOT EXISTS (SELECT 1 FROM ${d(t)} present JOIN ${q(e,t)} seeded ON ${n}) THEN
      ${M(e,t)};
    END IF;`}var Fe=`-- Puts one table's seeded rows back. \`in_writes\` is the number of rows written to it since it last had them, if known.
CREATE PROCEDURE {{procedure}} (in_id INT, in_writes BIGINT) MODIFIES SQL DATA BEGIN
  DECLARE v_path, v_tail, v_remove, v_insert MEDIUMTEXT;
  DECLARE v_size, own_writes BIGINT DEFAULT 0;
  SELECT size, path, tail_step, remove_step, insert_step INTO v_size, v_path, v_tail, v_remove, v_insert
  FROM {{tables}} WHERE id = in_id;

  -- A temporary table of the same name would take the writes. Creating one fails if the caller has it.
  SET @dbrig_table = v_path;
  CALL {{run}}(CONCAT('CREATE TEMPORARY TABLE ', v_path, ' (n INT PRIMARY KEY) ENGINE = MEMORY'), own_writes);
  CALL {{run}}(CONCAT('DROP TEMPORARY TABLE ', v_path), own_writes);

  -- Each new row took a write. If that accounts for all of them and no row is missing, no seeded row was touched.
  SET @dbrig_whole = FALSE;
  IF v_tail IS NOT NULL AND in_writes > 0 THEN
    CALL {{run}}(v_tail, own_writes);
    IF own_writes = in_writes THEN
      CALL {{run}}(CONCAT('SET @dbrig_whole = (SELECT COUNT(*) FROM ', v_path, ') = ', v_size), own_writes);
    END IF;
  END IF;
  IF NOT @dbrig_whole THEN
    CALL {{run}}(v_remove, own_writes);
    CALL {{run}}(v_insert, own_writes);
    SET @dbrig_compared = CONCAT_WS(',', @dbrig_compared, in_id);
  END IF;

  -- The server's count is not read again, which could hide a write of another connection.
  UPDATE {{tables}} SET writes = writes + own_writes WHERE id = in_id;
END
`;var ve=`-- Runs a statement, and adds the rows that it wrote to \`total\`.
CREATE PROCEDURE {{procedure}} (statement MEDIUMTEXT, INOUT total BIGINT) MODIFIES SQL DATA BEGIN
  SET @dbrig_sql = statement;
  PREPARE dbrig_step FROM @dbrig_sql;
  EXECUTE dbrig_step;
  SET total = total + GREATEST(ROW_COUNT(), 0);
  DEALLOCATE PREPARE dbrig_step;
END
`;var it=50,B="TIMESTAMP '2000-01-01 00:00:00'";function ot(e){let t="COALESCE(t.create_time = kept.settled, FALSE)",n="COALESCE(t.auto_increment, 1) <> kept.counter",r=`NOT (no_ddl OR (kept.tracked AND ${t}))`,i=s=>`
    SELECT kept.id, t.table_name, t.create_time, kept.id IS NULL OR ${r}, ${n}
    FROM information_schema.tables t LEFT JOIN ${l(e,"tables")} kept ON ${h}
    WHERE t.table_schema = ${s} AND t.table_type NOT IN ('VIEW', 'TEMPORARY', 'SEQUENCE')
      AND (kept.id IS NULL OR ${r} OR ${n} OR (NOT ${t} AND t.create_time < began - ${R}))`;return O(e.schemas,i)}function at(e){let t=`COALESCE(t.update_time, ${B})`,n=r=>`
    SELECT kept.id, ${t} FROM information_schema.tables t JOIN ${l(e,"tables")} kept ON ${h}
    WHERE t.table_schema = ${r} AND FIND_IN_SET(kept.id, written) AND NOT kept.updated <=> ${t}`;return O(e.schemas,n)}function ct({mariadb:e},{tables:t}){let n=e?t.filter(({kind:i})=>i==="plain"):[],r=[];for(;n.length>0;){let i=n.splice(0,it).map(s=>`EXISTS (SELECT 1 FROM ${d(s)})`);r.push(`SELECT ${i.join(" + ")} INTO unused;`)}return r.join(`
`)}function Et({variables:e,mariadb:t},{tables:n}){let r=!e.has("information_schema_stats_expiry"),i=!t&&(r||n.some(({engine:o})=>o!=="InnoDB")),s=["check_constraint_checks","innodb_strict_mode","information_schema_stats_expiry"];return Object.entries({...i&&{sql_log_bin:"0 + (@@GLOBAL.enforce_gtid_consistency <> 'ON' AND @@SESSION.sql_log_bin)"},foreign_key_checks:"0",sql_safe_updates:"0",sql_auto_is_null:"0",sql_big_selects:"1",unique_checks:"1",group_concat_max_len:"1048576",time_zone:"'+00:00'",lock_wait_timeout:`${D}`,innodb_lock_wait_timeout:`${D}`,...Object.fromEntries(s.filter(o=>e.has(o)).map(o=>[o,"0"]))})}function ye(e,t,n,r){let i=Et(e,t),s=C(e,t),o=["tables","state","reach","run","restore","table_digest","schema_digest","history_digest"],a=([c,_])=>`DECLARE old_${c} ${/^\d/.test(_)?"BIGINT UNSIGNED":"VARCHAR(64)"} DEFAULT @@SESSION.${c};`,T=t.tables.filter(({kind:c})=>c==="sequence"),E={...Object.fromEntries(o.map(c=>[c,l(t,c)])),name_type:P,never:B,settling:R,wait:D,many:10+Math.round(t.tables.length/10),variables:[Le,...i.map(a)].join(`
`),enter:`SET @dbrig_resetting = TRUE, @dbrig_compared = NULL, ${i.map(([c,_])=>`SESSION ${c} = ${_}`)}`,leave:`SET @dbrig_resetting = NULL, @dbrig_sql = NULL, @dbrig_table = NULL, @dbrig_whole = NULL, @dbrig_compared = NULL,
      ${i.map(([c])=>`SESSION ${c} = old_${c}`)}`,survey:ot(t),cascaded:at(t),writes:n.writes,identities:n.identities,own_writes:n.ownWrites,all_digests:H(r,t),await_locks:ct(e,t),begin:s.begin,abandon:s.abandon,finish:s.finish,lower_counter:s.ownAlter(`CALL ${l(t,"run")}(v_step, unused);`),sequences:T.map(c=>Me(t,c)).join(`
`)};return Object.entries({run:ve,restore:Fe,reset:be}).flatMap(([c,_])=>[`DROP PROCEDURE IF EXISTS ${l(t,c)}`,oe(_,{...E,procedure:l(t,c)})])}var mt=String.raw`/\*(?!M?!)[^]*?\*/|(?:#|--(?=\s))[^\n]*`,Tt=String.raw`[\w$\u0080-\uffff]+`;function Ue(e,t){let n=(s,o)=>o?String.raw`${s}(?:[^${s}\\]|\\[^]|${s}${s})*${s}`:`(?:${s}[^${s}]*${s})+`,r=!t.includes("NO_BACKSLASH_ESCAPES"),i=[n("`",!1),n("'",r),n('"',r&&!t.includes("ANSI_QUOTES"))];return e.match(new RegExp([mt,...i,Tt,String.raw`\s+|[^]`].join("|"),"g"))??[]}function Pe(e){return e.map((t,n)=>({text:t,index:n})).filter(({text:t})=>!/^(\s|#|--|\/\*)/.test(t))}function dt(e,t){let n=e?.[0]??"";return((n==="`"||n==='"'&&t.includes("ANSI_QUOTES")?e?.slice(1,-1).replaceAll(n+n,n):e)??"").toLowerCase()}function lt(e,t){let n=e.main.toLowerCase(),r=[...e.tables,...e.programs].filter(({schema:a})=>a===e.main),i=new Set(r.map(({name:a})=>a.toLowerCase())),s=e.tables.find(({name:a})=>a.toLowerCase()===n),o=new Set(s?.columns.map(({name:a})=>a.toLowerCase()));return function a(T,E){let c=Ue(T,E),_=Pe(c),f=_.some(({text:u})=>/^(prepare|immediate)$/i.test(u));return _.forEach(({text:u,index:w},te)=>{let N=qe=>dt(_[te+qe]?.text,E);if(f&&/^['"]./s.test(u)&&N(0)===u.toLowerCase()&&(c[w]=u[0]+a(u.slice(1,-1),E)+u[0]),N(0)!==n||N(1)!=="."||N(-1)==="."||N(-1)==="@")return;(N(3)==="."||/^(from|join|into|update|table|exists|references|call)$/.test(N(-1))||i.has(N(2))&&!o.has(N(2)))&&(c[w]=m(t))}),c.join("")}}function k(e,t){let n=e.lowersNames?t.toLowerCase():t,r=lt(e,n),i=s=>s.filter(({schema:o})=>o===e.main).map(o=>({...o,schema:n,definition:r(o.definition,o.sqlMode??"")}));return{...e,main:n,schemas:e.schemas.filter(s=>s.name===e.main).map(s=>({...s,name:n})),tables:i(e.tables).map(s=>({...s,template:s.template&&{lacks:s.template.lacks.map(o=>r(o,""))}})),programs:i(e.programs)}}function He(e){let t=Ue(e.definition,e.sqlMode),n=Pe(t),r=(E,c)=>c.test(n[E]?.text??""),i=n.findIndex((E,c)=>r(c-2,/^for$/i)&&r(c-1,/^each$/i)&&r(c,/^row$/i)),s=i+(r(i+1,/^(follows|precedes)$/i)?3:1),o=t.slice(0,(n[i]?.index??0)+1).join(""),a=n.findLast(({text:E})=>E!==";"),T=t.slice(n[s]?.index,(a?.index??0)+1).join("");return{...e,definition:`${o} BEGIN IF @dbrig_resetting IS NULL THEN
${T};
END IF; END`}}var G=e=>`CRC32(LOWER(CONVERT(${e} USING utf8mb4)))`;async function z({client:e,mariadb:t},n){let[r,i,s,o]=t?["information_schema.table_statistics","table_schema","table_name","rows_changed"]:["performance_schema.table_io_waits_summary_by_table","object_schema","object_name","count_write"],a=n.schemas.map(({name:E})=>p(E.toLowerCase())),T=(await S(e,"SHOW TABLES FROM information_schema LIKE 'INNODB_SYS_TABLES'")).length>0;return{writes:`
      SELECT ${G(`CONCAT(${i}, '/', ${s})`)} AS label, SUM(${o}) AS n FROM ${r}
      WHERE ${o} > 0 AND LOWER(${i}) IN (${a}) GROUP BY 1`,identities:`
      SELECT ${G("LEFT(REPLACE(name, '@002d', '-'), 129)")} AS label, SUM(table_id) AS n
      FROM information_schema.${T?"innodb_sys_tables":"innodb_tables"} GROUP BY 1`,ownWrites:`
      SELECT SUM(${o}) FROM ${r} WHERE ${i} = ${p(n.store)} AND ${s} = 'state_${A(n.main)}'`}}var _t=50,Be=({columns:e})=>e.map(({name:t,type:n})=>`${t} ${n}`.toLowerCase()).sort().join();function pt(e,t){let n=l(e,"tables"),r=new Set(e.tables.map(d)),i=t.map(({parent:c})=>c).filter(c=>!r.has(c)),s=j(i,t),o=new Set(e.tables.filter(({partitioned:c})=>c).map(Be)),a=c=>{let _=c.engine==="InnoDB"&&!o.has(Be(c))&&!s.has(d(c)),f=le(c),u=[c.schema,c.name,d(c),...$e(e,c),De(c),Te(c),f],w=G(p(`${c.schema}/${c.name}`));return`(${[...[c.id,w,...u.map(N=>N?p(N):"NULL")],`(${f??"NULL"})`,_,c.size??0,c.counter??"NULL",...Array(5).fill("NULL")]})`},T=e.tables.filter(({kind:c})=>c!=="sequence").map(a),E=[`DROP TABLE IF EXISTS ${n}`,`CREATE TABLE ${n} (
      id INT PRIMARY KEY, label BIGINT UNSIGNED, schema_name VARBINARY(256), name VARBINARY(256), path TEXT,
      remove_step MEDIUMTEXT, insert_step MEDIUMTEXT, tail_step TEXT, counter_step TEXT,
      probe MEDIUMTEXT, probed BIGINT, tracked BOOLEAN,
      size BIGINT, counter BIGINT UNSIGNED, digest BIGINT, settled DATETIME, updated DATETIME, writes BIGINT, identity BIGINT,
      UNIQUE (schema_name, name)
    ) ENGINE = InnoDB ROW_FORMAT = DYNAMIC`];for(;T.length>0;)E.push(`INSERT INTO ${n} VALUES ${T.splice(0,_t)}`);return E}function Nt(e,t){let n=l(e,"reach"),r=new Map(e.tables.map(s=>[d(s),s.id])),i=[...r].flatMap(([s,o])=>[...j([s],t)].map(a=>`(${o}, ${r.get(a)})`));return[`DROP TABLE IF EXISTS ${n}`,`CREATE TABLE ${n} (table_id INT, reached INT, PRIMARY KEY (table_id, reached))`,...i.length>0?[`INSERT INTO ${n} VALUES ${i.join(", ")}`]:[]]}function St(e){let t=l(e,"state");return[`DROP TABLE IF EXISTS ${t}`,`CREATE TABLE ${t} (id INT PRIMARY KEY, digest BIGINT, history BIGINT, turns BIGINT, flips BIGINT) ENGINE = InnoDB`,`SET @dbrig_digest = ${l(e,"schema_digest")}(), @dbrig_history = ${l(e,"history_digest")}()`,`INSERT INTO ${t} VALUES (1, @dbrig_digest, @dbrig_history, 1, 0)`]}function ut(e){return e.schemas.map(({name:t,collation:n})=>({schema:t,name:"dbrig_reset",kind:"PROCEDURE",schemaCollation:n,definition:`CREATE PROCEDURE ${m(t)}.dbrig_reset () MODIFIES SQL DATA COMMENT 'Returns to the seeded state'
      CALL ${l(e,"reset")}()`,sqlMode:"",characterSet:"utf8mb4",collation:"utf8mb4_general_ci",timeZone:"SYSTEM",isOwn:!0}))}function J(e){let t=e.programs.map(n=>n.kind==="TRIGGER"?He(n):n);return[...ut(e),...t]}async function ke(e,t){for(let n of J(t).filter(({kind:r,isOwn:i})=>r==="TRIGGER"||i))await y(e,t,n,{replacing:!n.isOwn})}async function Z(e,t){let{client:n}=e,r=await ge(n,t),i=await he(e),s=[...C(e,t).install,...Ce(i,t),...pt(t,r),`UPDATE ${l(t,"tables")} kept JOIN (${H(i,t)}) present USING (schema_name, name)
      SET kept.digest = present.digest`,...Nt(t,r),...ye(e,t,await z(e,t),i),...St(t)];for(let o of s)await n.query(o)}async function W(e,t){let{writes:n,identities:r,ownWrites:i}=await z(e,t),[s,o]=[l(t,"tables"),l(t,"state")],a=E=>`IF(${E} < SYSDATE(6) - ${R}, ${E}, NULL)`,T=[`UPDATE ${s} LEFT JOIN (${n}) present USING (label) SET writes = COALESCE(n, 0)`,`UPDATE ${s} LEFT JOIN (${r}) present USING (label) SET identity = n`,...t.schemas.map(({name:E})=>`
        UPDATE ${s} kept JOIN information_schema.tables t ON ${h}
        SET settled = ${a("t.create_time")}, updated = ${a(`COALESCE(t.update_time, ${B})`)}
        WHERE t.table_schema = ${p(E)}`),`SET @dbrig_turns = (${i})`,`UPDATE ${o} SET turns = COALESCE(@dbrig_turns, 0) + 1, flips = flips + 1`,...C(e,t).vouch];for(let E of T)await e.client.query(E)}import{spawn as Ot}from"node:child_process";var ft="new net.Socket({fd:3}).on('error',()=>{}).resume().write(Buffer.from([1,0,0,0,1]))";async function ee(e,t,n){let{stream:r}=e.connection,i=r._handle?.fd??-1;if(i<0)return n();let s=Ot("sh",["-c",'read -r _ || exec "$0" -e "$1"',process.execPath,ft],{stdio:["pipe","ignore","ignore",i],detached:!0}).on("error",()=>{});s.unref();try{return await n()}finally{s.stdin?.on("error",()=>{}).end(t.aborted?"":`
`)}}var x=e=>`dbrig_next_${A(e)}`,b=({schemas:e})=>e.map(({name:t})=>`DROP DATABASE IF EXISTS ${m(t)}`);function At(e){let t=n=>e.schemas.reduce((r,{name:i})=>r.replaceAll(`) REFERENCES ${m(i)}.`,`) REFERENCES ${m(x(i))}.`),n);return{...e,schemas:e.schemas.map(n=>({...n,name:x(n.name)})),tables:e.tables.map(n=>({...n,schema:x(n.schema),definition:t(n.definition),template:n.template&&{lacks:n.template.lacks.map(t)}}))}}async function It(e,t,n){let r=s=>t.tables.some(({stopwords:o})=>o?.includes(`'${s}'`)),i=t.tables.filter(({kind:s,schema:o,name:a})=>s==="sequence"||r(`${o}/${a}`));for(let s of i)await e.query(`SELECT 1 FROM ${d(s)} LIMIT 0`).catch(()=>{})||(await e.query(`CREATE DATABASE IF NOT EXISTS ${m(s.schema)}`),await L(e,{...t,tables:[s]},n.reporter))}async function gt(e,{schemas:t}){let n=`SELECT id AS id FROM information_schema.processlist
    WHERE CAST(db AS BINARY) IN (?) AND id <> CONNECTION_ID()`;for(let{id:r}of await S(e,n,[t.map(({name:i})=>i)]))await e.query(`KILL ${Number(r)}`).catch(()=>{})}function Lt(e,t,n){let r=e.tables.map(i=>`${d({...i,schema:x(i.schema)})} TO ${d(i)}`);return[...b(e),...e.schemas.map(g),...r.length>0?[`RENAME TABLE ${r.join(", ")}`]:[],...b(t),...n.flatMap((i,s)=>[`SET @dbrig_made = ${s}`,...Ne(e,i)])].join(pe)}async function Rt(e,t,n,{signal:r}){let i=!1;for(let s of n.filter(({kind:o})=>o==="TRIGGER"||o==="EVENT")){let o=s.kind==="TRIGGER",a=await F(e,s.kind,s).catch(()=>s);!(o&&i)&&!a.definition.endsWith(";")||(await ee(e,r,()=>y(e,t,s,{replacing:!0})),i||=o)}}async function Ge(e,t,n,r){let i=At(t);await e.query([...b(i),...i.schemas.map(g)].join(";")),await It(e,t,r),await L(e,i,r.reporter),await gt(e,t);let s=[];try{await ee(e,r.signal,()=>me(e,Lt(t,i,n)))}catch(o){r.signal.throwIfAborted();let[a]=await S(e,"SELECT @dbrig_made AS made");if(!a||a.made===null){let T="A connection to another database may hold a transaction open on its tables.";throw new ne(`Could not replace ${t.main}: ${$(o)}`,{cause:o,hint:T})}await e.query(Ee),s=await U(e,t,n.slice(Number(a.made)),r.reporter)}return await Rt(e,t,n,r),await ue(e,t,t.tables.filter(({counterLeads:o})=>o)),s}function We(e,{spec:t}){return Se(t.reset?J(e):e.programs)}async function xe(e,t,n,{spec:r},i){await fe(e.client,t,n,i.reporter),r.reset&&await Z(e,t)}function ht({main:e,schemas:t},n,{reporter:r}){let i=t.map(({name:s})=>s).filter(s=>s!==e);i.length!==0&&r.warn(`${n} is a copy of ${e} alone: it shares ${i.join(", ")}, which only ${e} resets.`)}function Ct(e,t){return re(t)==="ER_DB_CREATE_EXISTS"?ce(e):new se(`"${e}" cannot name a copy: ${$(t)}`,{cause:t})}var Zn={record:(e,t)=>ae(e,t,()=>I(e,t,async n=>{let{schemas:r,reset:i}=e.spec,s=await _e(n,[e.admin.database,...r],i);i&&(await ke(n.client,s),await Z(n,s),await W(n,s))})),async resume(e,t){e.spec.reset&&await I(e,t,async n=>{let r=await v(n.client,e.admin.database);for(let i of[r,...ie(e.spec).map(s=>k(r,s))])await W(n,i)})},restore:(e,t,n)=>I(e,n,async r=>{let i=await v(r.client,e.admin.database);await r.client.query("DO GET_LOCK(?, 600)",[`dbrig_restore_${A(t)}`]);let s=t===e.admin.database?i:k(i,t),o=We(s,e),a=await Ge(r.client,s,o,n);await xe(r,s,o.filter(T=>!a.includes(T)),e,n)})},es={clone:(e,t,n)=>I(e,n,async r=>{let{client:i}=r,s=await v(i,e.admin.database),o=k(s,t);for(let a of o.schemas)await i.query(g(a)).catch(T=>Promise.reject(Ct(t,T)));try{await L(i,o,n.reporter);let a=We(o,e),T=await U(i,o,a,n.reporter);await xe(r,o,a.filter(E=>!T.includes(E)),e,n),await Ie(i,s.main,o.main),e.spec.reset&&await W(r,o),ht(s,t,n)}catch(a){let T={...n,signal:AbortSignal.timeout(1e4)};throw await I(e,T,E=>E.client.query(b(o).join(";"))),a}})};export{Zn as baseline,es as copies};
