import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{a as ge,b as D,c as u,d as L,e as A,g as Oe}from"./4IXEBVNT.js";import{a as f}from"./KXN7TQ4H.js";import{b as C}from"./GXFANOBY.js";import{a as G,b as g,c as Z,d as Se,e as _e,f as Ne}from"./SOUFSHTZ.js";import"./2PNB5ATB.js";import{b as fe}from"./WWCVTJHK.js";import{b as ue}from"./Y5RNGCPH.js";import{a as m}from"./BQ6DR4AZ.js";import"./PYETXJZB.js";import{b as Ae}from"./MEZOTPBR.js";import{a as b,b as pe,c as I,d as $}from"./YAXJF53R.js";import"./IXH2G4BB.js";function E({schema:e,name:t}){return`${m(e)}.${m(t)}`}function O(e,t){return E({schema:e.store,name:`rows_${t.id}`})}function q(e,t){return E({schema:e.store,name:`shape_${t.id}`})}function p(e,t){return E({schema:e.store,name:`${t}_${g(e.main)}`})}function W(e){return`ALTER TABLE ${E(e)} ${[`AUTO_INCREMENT = ${e.counter}`,...e.floatDefaults].join(", ")}`}function rt(e){return e.columns.map(t=>m(t.name)).join(", ")}function h(e,t){let n=rt(t);return`INSERT INTO ${E(t)} (${n}) SELECT ${n} FROM ${O(e,t)} seeded`}async function R(e,t,n){let o=`SET character_set_results = binary; SHOW CREATE ${t} ${n}; SET character_set_results = utf8mb4`,[r]=await e.query({sql:o,typeCast:!1}).catch(async a=>{throw await e.query("SET character_set_results = utf8mb4"),a}),s=Object.entries(r[1]?.[0]??{}).map(([a,l])=>[a,l&&fe(l)]),i=s.find(([a])=>/^(Create |SQL Original)/.test(a))?.[1];if(!i)throw new Error(`The server does not show the definition of ${n}.`);return{...Object.fromEntries(s),definition:i}}async function w(e,t,{schema:n,name:o}){let r=await R(e,t,E({schema:n,name:o}));return{schema:n,name:o,kind:t,definition:r.definition,sqlMode:r.sql_mode??"",characterSet:r.character_set_client??"utf8mb4",collation:r.collation_connection??"utf8mb4_general_ci",schemaCollation:r["Database Collation"],timeZone:r.time_zone??"SYSTEM"}}var he=/^(blackhole|federated|mrg_myisam|connect|spider|sphinx)$/i,st={SEQUENCE:"sequence","SYSTEM VERSIONED":"versioned"};function ee(e,t){return u(e,A(t,o=>`
    SELECT table_schema AS \`schema\`, table_name AS name, table_type AS type, engine AS engine,
      create_options AS options, CAST(auto_increment AS CHAR) AS counter
    FROM information_schema.tables WHERE table_schema = ${o} AND table_type NOT IN ('VIEW', 'TEMPORARY')`))}async function ot(e,t){let n=r=>`(
    SELECT table_schema AS \`schema\`, table_name AS owner, column_name AS name, data_type AS type,
      generation_expression AS expression, column_key = 'PRI' AS \`primary\`, extra LIKE '%auto_increment%' AS counts,
      column_default IS NOT NULL AND extra NOT LIKE '%GENERATED%'
        AND (VERSION() NOT LIKE '%MariaDB%' OR column_default RLIKE '^([-0-9.]|x?'')') AS hasLiteralDefault
    FROM information_schema.columns WHERE table_schema = ${r})`,o=new Map;for(let r of await u(e,A(t,n))){let s=E({schema:r.schema,name:r.owner});o.set(s,[...o.get(s)??[],r])}return o}async function it(e,t,n){let o=n?`CAST(${m(n.name)} AS DECIMAL(65))`:"0",r=n?`ORDER BY ${m(n.name)} DESC`:"",s=`SELECT CAST(${o} + 1 AS CHAR) AS next FROM ${E(t)} ${r} LIMIT 1`,[i]=he.test(t.engine)?[]:await u(e,s),a=n?t.counter??"1":null;return{counter:a,counterLeads:a!==null&&a!==(i?.next??"1"),hasRows:i!==void 0}}async function at(e,t){let n=await ot(e,t),o=[];for(let r of await ee(e,t)){let s=n.get(E(r))??[],i=s.filter(d=>Number(d.primary)),a=s.find(d=>Number(d.counts)),l=s.filter(({type:d,hasLiteralDefault:S})=>/^float$/i.test(d)&&Number(S)),{definition:T}=await R(e,"TABLE",E(r)),c=he.test(r.engine)?"remote":st[r.type]??"plain";o.push({id:o.length+1,schema:r.schema,name:r.name,kind:c,engine:r.engine,partitioned:/partitioned/.test(r.options??""),definition:T,stopwords:r.engine==="InnoDB"&&/^ {2}FULLTEXT /m.test(T)?await Oe(e,r):void 0,columns:s.filter(d=>!d.expression).map(({name:d,type:S,hasLiteralDefault:N})=>({name:d,type:S,hasLiteralDefault:!!Number(N)})),key:i.some(d=>d.expression)?[]:i.map(d=>d.name),floatDefaults:await ge(e,E(r),l.map(({name:d})=>d)),counted:a?.name,...await it(e,r,a)})}return o}var ct=[`routine_type AS kind, routine_name AS name FROM information_schema.routines WHERE routine_schema = ?
    ORDER BY CAST(routine_type AS CHAR)`,"'VIEW' AS kind, table_name AS name FROM information_schema.tables WHERE table_schema = ? AND table_type = 'VIEW'","'TRIGGER' AS kind, trigger_name AS name FROM information_schema.triggers WHERE trigger_schema = ? ORDER BY action_order","'EVENT' AS kind, event_name AS name FROM information_schema.events WHERE event_schema = ?"];async function Et(e,t){let n=[];for(let o of ct)for(let{name:r}of t)for(let{kind:s,name:i}of await u(e,`SELECT ${o}`,[r])){let a=await w(e,s,{schema:r,name:i});n.push({...a,definition:a.definition.replace(/\s*;\s*$/,"")})}return n}async function Re(e,t,n){let o=[];for(let l of new Set(t)){let T=`SELECT schema_name AS name, default_collation_name AS collation
      FROM information_schema.schemata WHERE schema_name = ?`,[c]=await u(e,T,[l]);if(!c&&o.length===0)throw new Error(`The database ${l} does not exist.`);if(!c)continue;let{definition:d}=await R(e,"DATABASE",m(c.name));o.push({...c,options:d.replace(/^CREATE DATABASE `(?:[^`]|``)*`/,"")})}let[r]=await u(e,"SELECT @@lower_case_table_names = 1 AS lowers"),s=!!Number(r?.lowers);for(let l of s?o:[])l.name=l.name.toLowerCase();let[i,a]=[await at(e,o),await Et(e,o)];return{main:o[0]?.name??"",store:n,lowersNames:s,schemas:o,tables:i,programs:a}}var M=`
;`,y=({name:e,options:t})=>`CREATE DATABASE ${m(e)} ${t}`;function te({schemas:e},t){let{schema:n,schemaCollation:o,sqlMode:r,characterSet:s,collation:i,timeZone:a}=t,l=e.find(({name:d})=>d===n)?.collation??"",T=d=>(o??l)===l?[]:[`ALTER DATABASE ${m(n)} COLLATE ${f(d)}`],c={sql_mode:r,character_set_client:s,collation_connection:i,time_zone:a};return[...T(o??l),`USE ${m(n)}`,`SET ${Object.entries(c).map(([d,S])=>`${d} = ${f(S)}`)}`,t.definition,D,...T(l)]}async function F(e,t,n,{replacing:o=!1}={}){let r=te(t,n),s=r.splice(r.indexOf(D));o&&r.unshift(`DROP ${n.kind} ${E(n)}`);try{await C(e,r.join(M))}finally{await C(e,s.join(M))}}function Ie(e){let t=e.filter(({kind:s})=>s==="VIEW"),[n,o]=[e.filter(({kind:s})=>s!=="VIEW"),new Set];function r(s){if(!o.has(s)){o.add(s);for(let i of t)s.definition.includes(E(i))&&r(i);n.push(s)}}return t.forEach(r),n}async function P(e,t,n,o){let r=new Map;for(let s of n)await F(e,t,s).catch(i=>r.set(s,i));if(r.size<n.length)return P(e,t,[...r.keys()],o);for(let[s,i]of r){let a=`${s.kind.toLowerCase()} ${E(s)}: ${I(i)}`;if(s.kind!=="VIEW")throw new b(`Could not create the ${a}`,{cause:i});o.warn(`Left out the broken ${a}`)}return[...r.keys()]}async function ne(e,t,n=t.tables){if(!n.some(({counter:r})=>r))return;let o=new Map((await ee(e,t.schemas)).map(r=>[E(r),r.counter??"1"]));for(let r of n)r.counter&&o.has(E(r))&&o.get(E(r))!==r.counter&&await e.query(W(r))}function mt(e,t){let{template:n,definition:o}=t,r=[...(n?.lacks??[]).map(s=>`ADD ${s}`),...t.floatDefaults];return[n?`CREATE TABLE ${E(t)} LIKE ${q(e,t)}`:o,...r.length>0?[`ALTER TABLE ${E(t)} ${r.join(", ")}`]:[]]}async function v(e,t,n){let o=({kind:r,stopwords:s})=>r==="sequence"?0:s?2:1;for(let r of t.tables.toSorted((s,i)=>o(s)-o(i))){let s=[`USE ${m(r.schema)}`,...r.stopwords?[`SET innodb_ft_user_stopword_table = NULL, ${r.stopwords}`]:[],...mt(t,r),...r.hasRows?[h(t,r)]:[]];await C(e,s.join(M)).catch(i=>{throw new b(`Could not create the table ${m(r.name)}: ${I(i)}`,{cause:i})}),r.kind==="versioned"&&n.warn(`${m(r.name)} is system-versioned: it has its seeded rows, but not their history.`)}await ne(e,t)}function re(e){return e.replace(/ (?:CHARACTER SET|CHARSET) \w+(?= COLLATE)| AUTO_INCREMENT=\d+/g,"").replace(/_(?:utf8\w*|latin1|ascii)(?=')|[()]|\s*;\s*$/g,"")}var Le=({definition:e,sqlMode:t,collation:n,schemaCollation:o,timeZone:r})=>[re(e),t,n,o,r].join(`
`);function lt(e,t){let n=t.split(`
`),o=e.split(`
`).findIndex((r,s)=>r!==n[s]);return`It has "${n[o]?.trim().slice(0,200)}" for "${e.split(`
`)[o]?.trim().slice(0,200)}".`}async function Ce(e,t,n,o){let r=(s,i,a)=>{i!==a&&o.warn(`The ${s} could not be made as it was seeded. ${lt(i,a)}`)};await e.query(`USE ${m(t.store)}`);for(let s of t.tables){let{definition:i}=await R(e,"TABLE",E(s));r(`table ${E(s)}`,re(s.definition),re(i))}for(let s of n.filter(({isOwn:i})=>!i)){let i=await w(e,s.kind,s).catch(()=>({...s,definition:""}));r(`${s.kind.toLowerCase()} ${E(s)}`,Le(s),Le(i))}}var we=e=>e.replace(/[\\_%]/g,"\\$&"),dt=["db","tables_priv","procs_priv"].map(e=>`SELECT User AS user, Host AS host FROM mysql.${e} WHERE Db IN (?)`).join(" UNION ");async function be(e,t,n){let o=[t,we(t)],r=[...o.map(i=>[` ${m(i)}.* TO `,` ${m(we(n))}.* TO `]),[` ${m(t)}.\``,` ${m(n)}.\``]],s=await u(e,dt,Array(3).fill(o));for(let{user:i,host:a}of s){let l=a?`${f(i)}@${f(a)}`:f(i);for(let T of await u(e,`SHOW GRANTS FOR ${l}`)){let[c=""]=Object.values(T),d=r.find(([S])=>c.includes(S));d&&await e.query(c.replace(d[0],()=>d[1])).catch(Tt)}}}function Tt(e){if(!["ER_NO_SUCH_TABLE","ER_BAD_FIELD_ERROR","ER_SP_DOES_NOT_EXIST"].includes(e.code??""))throw e}async function $e(e,t){let n=o=>`
    SELECT constraint_schema AS \`schema\`, table_name AS name, unique_constraint_schema AS parentSchema,
      referenced_table_name AS parent
    FROM information_schema.referential_constraints WHERE constraint_schema = ${o}
      AND (update_rule NOT IN ('RESTRICT', 'NO ACTION') OR delete_rule NOT IN ('RESTRICT', 'NO ACTION'))`;return(await u(e,A(t.schemas,n))).map(o=>({child:E(o),parent:E({schema:o.parentSchema,name:o.parent})}))}function se(e,t){let n=r=>t.filter(s=>s.parent===r).map(s=>s.child),o=new Set(e.flatMap(n));for(let r of o)for(let s of n(r))o.add(s);return o}var U="INTERVAL 1.1 SECOND",B="kept.schema_name = CAST(t.table_schema AS BINARY) AND kept.name = CAST(t.table_name AS BINARY)";function pt(e){let t=E({schema:e.store,name:"own_alters"}),n=p(e,"ddl_seen"),o=`GET_LOCK(${f(e.store)}, 0.05)`,r=`DO RELEASE_LOCK(${f(e.store)});`,s=`
    SUM(IF(variable_name IN ('COM_TRUNCATE', 'COM_LOCK_TABLES'), 0, variable_value)) - COALESCE((SELECT statements FROM ${t}), 0),
    SUM(IF(variable_name IN ('COM_TRUNCATE', 'COM_LOCK_TABLES'), variable_value, 0))`,i=`information_schema.global_status
    WHERE variable_name LIKE 'COM%' AND variable_name RLIKE '^COM_(TRUNCATE|LOCK_TABLES|(CREATE|ALTER|DROP|RENAME)_(?!TEMPORARY))'`;return{install:[`CREATE TABLE IF NOT EXISTS ${t} (id INT PRIMARY KEY, statements BIGINT) ENGINE = MEMORY`,`CREATE OR REPLACE TABLE ${n} (id INT PRIMARY KEY, statements BIGINT, truncates BIGINT) ENGINE = MEMORY`],vouch:[`REPLACE INTO ${n} SELECT 1, ${s} FROM ${i}`],begin:`
      IF ${o} THEN
        SELECT ${s} INTO ddl_count, truncate_count FROM ${i};
        ${r}
      END IF;
      SET no_ddl = EXISTS (SELECT 1 FROM ${n} WHERE statements = ddl_count);
      SET no_truncate = no_ddl AND EXISTS (SELECT 1 FROM ${n} WHERE truncates = truncate_count);`,ownAlter:a=>`
      IF ${o} THEN
        ${a}
        INSERT INTO ${t} VALUES (1, 1) ON DUPLICATE KEY UPDATE statements = statements + 1;
        ${r}
      ELSE
        ${a}
      END IF;`,finish:`
      IF NOT no_truncate AND ddl_count IS NOT NULL THEN
        REPLACE INTO ${n} VALUES (1, ddl_count, truncate_count);
      END IF;`,abandon:r}}function ut(e){let n="IF clock_stopped THEN SET timestamp = clock; ELSE SET timestamp = DEFAULT; END IF;";return{install:[],vouch:[],begin:"SET clock = @@timestamp; DO SLEEP(0.00001); SET clock_stopped = clock = @@timestamp;",ownAlter:o=>`
      SET timestamp = 1000000000;
      ${o}
      ${n}
      UPDATE ${p(e,"tables")} SET settled = FROM_UNIXTIME(1000000000) WHERE id = v_id;`,finish:"",abandon:n}}var De=`
  DECLARE no_ddl, no_truncate, clock_stopped BOOLEAN DEFAULT FALSE;
  DECLARE ddl_count, truncate_count BIGINT;
  DECLARE clock DOUBLE;`;function x({mariadb:e},t){return e?pt(t):ut(t)}var Y="VARCHAR(64) CHARACTER SET utf8mb3 COLLATE utf8mb3_bin",ft=/_(catalog|time|rows)$|(row|data|index)_length$|^(data_free|auto_increment|checksum|cardinality|created|last_\w+|privileges|version|temporary|row_format|packed|is_updatable|originator|unique_constraint_name)$/,St="IF(data_type = 'timestamp' AND column_default RLIKE '^[0-9]', SUBSTRING(column_default, 17), column_default)",oe={tables:"table_schema",columns:"table_schema",statistics:"table_schema",key_column_usage:"table_schema",referential_constraints:"constraint_schema",partitions:"table_schema"},Me={schemata:"schema_name",schemata_extensions:"schema_name",views:"table_schema",triggers:"trigger_schema",routines:"routine_schema",parameters:"specific_schema",events:"event_schema"};function ie(e){return`CRC32(CONCAT(${e.map(t=>`QUOTE(CAST(${t} AS BINARY))`).join(", ")}))`}async function _t({client:e}){let t=new Map;for(let n of[...Object.keys({...oe,...Me}),"check_constraints"]){let r=(await u(e,`SHOW COLUMNS FROM information_schema.${n}`).catch(()=>[])).map(({Field:s})=>s.toLowerCase()).filter(s=>!ft.test(s));r.length>0&&t.set(n,r.map(s=>s==="column_default"?St:m(s)))}return t}async function ye(e){let t=await _t(e),n=r=>Object.entries(r).flatMap(([s,i])=>{let a=t.get(s);return a?[[s,i,ie(a)]]:[]}),o=n(e.mariadb?{...oe,check_constraints:"constraint_schema"}:oe);return!e.mariadb&&t.has("check_constraints")&&o.push(["table_constraints JOIN information_schema.check_constraints USING (constraint_schema, constraint_name)","table_schema",ie(["constraint_name","check_clause","enforced"])]),{ofTables:(r,s)=>o.map(([i,a,l])=>`
            SELECT CAST(table_name AS BINARY) AS name, ${l} AS digest FROM information_schema.${i}
            WHERE ${a} = ${r} ${s?`AND table_name = ${s}`:""}`).join(" UNION ALL "),ofSchema:r=>[...n(Me).map(([s,i,a])=>`SELECT ${a} AS digest FROM information_schema.${s} WHERE ${i} = ${r}`),`SELECT CRC32(table_name) FROM information_schema.tables WHERE table_schema = ${r} AND table_type <> 'TEMPORARY'`].join(" UNION ALL ")}}var ae=e=>`(SELECT COALESCE(SUM(digest), 0) FROM (${e}) digests)`;function j(e,{schemas:t}){return A(t,n=>`(SELECT CAST(${n} AS BINARY) AS schema_name, name, SUM(digest) AS digest
      FROM (${e.ofTables(n)}) parts GROUP BY name)`)}function Nt(e){let t=e.tables.filter(({kind:n})=>n==="versioned").flatMap(n=>{let o=ie(n.columns.map(({name:r})=>m(r)));return[""," FOR SYSTEM_TIME ALL"].map(r=>`SELECT ${o} AS digest FROM ${E(n)}${r}`)});return t.length>0?ae(t.join(" UNION ALL ")):"0"}function Fe(e,t){let n=(o,r,s)=>[`DROP FUNCTION IF EXISTS ${p(t,o)}`,`CREATE FUNCTION ${p(t,o)} (${r}) RETURNS BIGINT READS SQL DATA RETURN ${s}`];return[...n("table_digest",`in_schema ${Y}, in_table ${Y}`,ae(e.ofTables("in_schema","in_table"))),...n("schema_digest","",ae(A(t.schemas,e.ofSchema))),...n("history_digest","",Nt(t))]}var Pe=`-- The body of dbrig_reset(). procedure.ts supplies the parameters. A cursor's rows are read when it opens.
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

  IF NOT no_truncate THEN
    {{await_locks}}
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
`;var gt=200,ce="DO 0",Ot=/^(\w*int|decimal|float|double|date|datetime|timestamp|time|year)$/i;function ve({name:e,type:t}){let n=o=>/^bit$/i.test(t)?`${o}.${m(e)} + 0`:Ot.test(t)?`${o}.${m(e)}`:`CAST(${o}.${m(e)} AS BINARY)`;return`${n("present")} <=> ${n("seeded")}`}function Ue(e,t){let n=E(t);if(t.kind==="remote"||t.kind==="versioned")return[ce,ce];if(!t.hasRows)return[`DELETE FROM ${n}`,ce];let[o]=t.key;if(o===void 0)return[`DELETE FROM ${n}`,h(e,t)];let r=t.key.map(i=>`present.${m(i)} = seeded.${m(i)}`).join(" AND "),s=[r,...t.columns.map(ve)].join(" AND ");return[`DELETE present FROM ${n} present LEFT JOIN ${O(e,t)} seeded ON ${s}
      WHERE seeded.${m(o)} IS NULL`,`${h(e,t)} WHERE NOT EXISTS (SELECT 1 FROM ${n} present WHERE ${r})`]}function Be(e){let{key:t,columns:n,counter:o,size:r=0}=e,s=n.find(({name:a})=>a===t[0]);return r>gt&&e.kind==="plain"&&s&&/^\w*int$/i.test(s.type)&&o&&e.counted===s.name?`DELETE FROM ${E(e)} WHERE ${m(s.name)} >= ${o}`:void 0}function xe(e,t){let n=t.columns.map(ve).join(" AND ");return`
    IF NOT EXISTS (SELECT 1 FROM ${E(t)} present JOIN ${O(e,t)} seeded ON ${n}) THEN
      ${h(e,t)};
    END IF;`}var He=`-- Puts one table's seeded rows back. \`in_writes\` is the number of rows written to it since it last had them, if known.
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
`;var ke=`-- Runs a statement, and adds the rows that it wrote to \`total\`.
CREATE PROCEDURE {{procedure}} (statement MEDIUMTEXT, INOUT total BIGINT) MODIFIES SQL DATA BEGIN
  SET @dbrig_sql = statement;
  PREPARE dbrig_step FROM @dbrig_sql;
  EXECUTE dbrig_step;
  SET total = total + GREATEST(ROW_COUNT(), 0);
  DEALLOCATE PREPARE dbrig_step;
END
`;var It=50,X="TIMESTAMP '2000-01-01 00:00:00'";function Lt(e){let t="COALESCE(t.create_time = kept.settled, FALSE)",n="COALESCE(t.auto_increment, 1) <> kept.counter",o=`NOT (no_ddl OR (kept.tracked AND ${t}))`,r=s=>`
    SELECT kept.id, t.table_name, t.create_time, kept.id IS NULL OR ${o}, ${n}
    FROM information_schema.tables t LEFT JOIN ${p(e,"tables")} kept ON ${B}
    WHERE t.table_schema = ${s} AND t.table_type NOT IN ('VIEW', 'TEMPORARY', 'SEQUENCE')
      AND (kept.id IS NULL OR ${o} OR ${n} OR (NOT ${t} AND t.create_time < began - ${U}))`;return A(e.schemas,r)}function Ct(e){let t=`COALESCE(t.update_time, ${X})`,n=o=>`
    SELECT kept.id, ${t} FROM information_schema.tables t JOIN ${p(e,"tables")} kept ON ${B}
    WHERE t.table_schema = ${o} AND FIND_IN_SET(kept.id, written) AND NOT kept.updated <=> ${t}`;return A(e.schemas,n)}function wt({mariadb:e},{tables:t}){let n=e?t.filter(({kind:r})=>r==="plain"):[],o=[];for(;n.length>0;){let r=n.splice(0,It).map(s=>`EXISTS (SELECT 1 FROM ${E(s)})`);o.push(`SELECT ${r.join(" + ")} INTO unused;`)}return o.join(`
`)}function bt({variables:e,mariadb:t},{tables:n}){let o=!e.has("information_schema_stats_expiry"),r=!t&&(o||n.some(({engine:i})=>i!=="InnoDB")),s=["check_constraint_checks","innodb_strict_mode","information_schema_stats_expiry"];return Object.entries({...r&&{sql_log_bin:"0 + (@@GLOBAL.enforce_gtid_consistency <> 'ON' AND @@SESSION.sql_log_bin)"},foreign_key_checks:"0",sql_safe_updates:"0",sql_auto_is_null:"0",sql_big_selects:"1",unique_checks:"1",group_concat_max_len:"1048576",time_zone:"'+00:00'",lock_wait_timeout:`${G}`,innodb_lock_wait_timeout:`${G}`,...Object.fromEntries(s.filter(i=>e.has(i)).map(i=>[i,"0"]))})}function Ge(e,t,n,o){let r=bt(e,t),s=x(e,t),i=["tables","state","reach","run","restore","table_digest","schema_digest","history_digest"],a=([c,d])=>`DECLARE old_${c} ${/^\d/.test(d)?"BIGINT UNSIGNED":"VARCHAR(64)"} DEFAULT @@SESSION.${c};`,l=t.tables.filter(({kind:c})=>c==="sequence"),T={...Object.fromEntries(i.map(c=>[c,p(t,c)])),name_type:Y,never:X,settling:U,wait:G,many:10+Math.round(t.tables.length/10),variables:[De,...r.map(a)].join(`
`),enter:`SET @dbrig_resetting = TRUE, @dbrig_compared = NULL, ${r.map(([c,d])=>`SESSION ${c} = ${d}`)}`,leave:`SET @dbrig_resetting = NULL, @dbrig_sql = NULL, @dbrig_table = NULL, @dbrig_whole = NULL, @dbrig_compared = NULL,
      ${r.map(([c])=>`SESSION ${c} = old_${c}`)}`,survey:Lt(t),cascaded:Ct(t),writes:n.writes,identities:n.identities,own_writes:n.ownWrites,all_digests:j(o,t),await_locks:wt(e,t),begin:s.begin,abandon:s.abandon,finish:s.finish,lower_counter:s.ownAlter(`CALL ${p(t,"run")}(v_step, unused);`),sequences:l.map(c=>xe(t,c)).join(`
`)};return Object.entries({run:ke,restore:He,reset:Pe}).flatMap(([c,d])=>[`DROP PROCEDURE IF EXISTS ${p(t,c)}`,Ae(d,{...T,procedure:p(t,c)})])}var $t=String.raw`/\*(?!M?!)[^]*?\*/|(?:#|--(?=\s))[^\n]*`,Dt=String.raw`[\w$\u0080-\uffff]+`;function qe(e,t){let n=(s,i)=>i?String.raw`${s}(?:[^${s}\\]|\\[^]|${s}${s})*${s}`:`(?:${s}[^${s}]*${s})+`,o=!t.includes("NO_BACKSLASH_ESCAPES"),r=[n("`",!1),n("'",o),n('"',o&&!t.includes("ANSI_QUOTES"))];return e.match(new RegExp([$t,...r,Dt,String.raw`\s+|[^]`].join("|"),"g"))??[]}function We(e){return e.map((t,n)=>({text:t,index:n})).filter(({text:t})=>!/^(\s|#|--|\/\*)/.test(t))}function Mt(e,t){let n=e?.[0]??"";return((n==="`"||n==='"'&&t.includes("ANSI_QUOTES")?e?.slice(1,-1).replaceAll(n+n,n):e)??"").toLowerCase()}function yt(e,t){let n=e.main.toLowerCase(),o=[...e.tables,...e.programs].filter(({schema:a})=>a===e.main),r=new Set(o.map(({name:a})=>a.toLowerCase())),s=e.tables.find(({name:a})=>a.toLowerCase()===n),i=new Set(s?.columns.map(({name:a})=>a.toLowerCase()));return function a(l,T){let c=qe(l,T),d=We(c),S=d.some(({text:N})=>/^(prepare|immediate)$/i.test(N));return d.forEach(({text:N,index:k},Te)=>{let _=nt=>Mt(d[Te+nt]?.text,T);if(S&&/^['"]./s.test(N)&&_(0)===N.toLowerCase()&&(c[k]=N[0]+a(N.slice(1,-1),T)+N[0]),_(0)!==n||_(1)!=="."||_(-1)==="."||_(-1)==="@")return;(_(3)==="."||/^(from|join|into|update|table|exists|references|call)$/.test(_(-1))||r.has(_(2))&&!i.has(_(2)))&&(c[k]=m(t))}),c.join("")}}function V(e,t){let n=e.lowersNames?t.toLowerCase():t,o=yt(e,n),r=s=>s.filter(({schema:i})=>i===e.main).map(i=>({...i,schema:n,definition:o(i.definition,i.sqlMode??"")}));return{...e,main:n,schemas:e.schemas.filter(s=>s.name===e.main).map(s=>({...s,name:n})),tables:r(e.tables).map(s=>({...s,template:s.template&&{lacks:s.template.lacks.map(i=>o(i,""))}})),programs:r(e.programs)}}function Ye(e){let t=qe(e.definition,e.sqlMode),n=We(t),o=(T,c)=>c.test(n[T]?.text??""),r=n.findIndex((T,c)=>o(c-2,/^for$/i)&&o(c-1,/^each$/i)&&o(c,/^row$/i)),s=r+(o(r+1,/^(follows|precedes)$/i)?3:1),i=t.slice(0,(n[r]?.index??0)+1).join(""),a=n.findLast(({text:T})=>T!==";"),l=t.slice(n[s]?.index,(a?.index??0)+1).join("");return{...e,definition:`${i} BEGIN IF @dbrig_resetting IS NULL THEN
${l};
END IF; END`}}var K=e=>`CAST(LOWER(CONVERT(${e} USING utf8mb4)) AS BINARY)`;async function Ee({client:e,mariadb:t},n){let[o,r,s,i]=t?["information_schema.table_statistics","table_schema","table_name","rows_changed"]:["performance_schema.table_io_waits_summary_by_table","object_schema","object_name","count_write"],a=n.schemas.map(({name:T})=>f(T.toLowerCase())),l=(await u(e,"SHOW TABLES FROM information_schema LIKE 'INNODB_SYS_TABLES'")).length>0;return{writes:`
      SELECT ${K(`CONCAT(${r}, '/', ${s})`)} AS label, SUM(${i}) AS n FROM ${o}
      WHERE ${i} > 0 AND LOWER(${r}) IN (${a}) GROUP BY 1`,identities:`
      SELECT ${K("LEFT(REPLACE(name, '@002d', '-'), 129)")} AS label, SUM(table_id) AS n
      FROM information_schema.${l?"innodb_sys_tables":"innodb_tables"} GROUP BY 1`,ownWrites:`
      SELECT SUM(${i}) FROM ${o} WHERE ${r} = ${f(n.store)} AND ${s} = 'state_${g(n.main)}'`}}var Ft=/[^\0-\x7f]|\?|\\x/,Pt=/^(float|double|\w*binary|\w*blob)$/i,je=/^ {2}(CONSTRAINT (`(?:[^`]|``)*`) (FOREIGN KEY|CHECK) (.*?)),?$/gm;function vt({kind:e,definition:t,columns:n}){let o=t.replace(/ COMMENT[ =]'(?:[^'\\]|''|\\.)*'/g,""),r=n.some(({type:s,hasLiteralDefault:i})=>i&&/binary|blob/i.test(s));return e!=="sequence"&&e!=="remote"&&(Ft.test(o)||r)}async function Xe({client:e,mariadb:t},n,o){if(!vt(o))return;let r=q(n,o),s=([,,,l,T=""])=>l==="FOREIGN KEY"||!t&&!/\?\?|\\x/.test(T);await e.query(`CREATE TABLE ${r} LIKE ${E(o)}`);let{definition:i}=await R(e,"TABLE",r),a=[...i.matchAll(je)].filter(s).map(([,,l])=>`DROP CHECK ${l}`);a.length>0&&await e.query(`ALTER TABLE ${r} ${a.join(", ")}`),o.template={lacks:[...o.definition.matchAll(je)].filter(s).map(([,l=""])=>l)}}function Ve(e){let t=e.columns.filter(({type:r,hasLiteralDefault:s})=>s&&(Pt.test(r)||/char|enum|set|timestamp/i.test(r))).map(({name:r,type:s})=>`DEFAULT(t.${m(r)})${/^(float|double)$/i.test(s)?" + 0e0":""}`),n=/^ {2}`.*` timestamp.* DEFAULT '/m.test(e.definition);return!e.template&&e.floatDefaults.length===0&&!n||t.length===0?void 0:`SELECT CRC32(CONCAT(${t.map(r=>`QUOTE(HEX(CAST(${r} AS BINARY)))`).join(", ")})) FROM (SELECT 1 AS n) one LEFT JOIN ${E(e)} t ON FALSE`}var Ut=50,Ke=({columns:e})=>e.map(({name:t,type:n})=>`${t} ${n}`.toLowerCase()).sort().join();function Bt(e,t){let n=p(e,"tables"),o=new Set(e.tables.map(E)),r=t.map(({parent:c})=>c).filter(c=>!o.has(c)),s=se(r,t),i=new Set(e.tables.filter(({partitioned:c})=>c).map(Ke)),a=c=>{let d=c.engine==="InnoDB"&&!i.has(Ke(c))&&!s.has(E(c)),S=Ve(c),N=[c.schema,c.name,E(c),...Ue(e,c),Be(c),W(c),S],k=K(f(`${c.schema}/${c.name}`));return`(${[...[c.id,k,...N.map(_=>_?f(_):"NULL")],`(${S??"NULL"})`,d,c.size??0,c.counter??"NULL",...Array(5).fill("NULL")]})`},l=e.tables.filter(({kind:c})=>c!=="sequence").map(a),T=[`DROP TABLE IF EXISTS ${n}`,`CREATE TABLE ${n} (
      id INT PRIMARY KEY, label VARBINARY(516), schema_name VARBINARY(256), name VARBINARY(256), path TEXT,
      remove_step MEDIUMTEXT, insert_step MEDIUMTEXT, tail_step TEXT, counter_step TEXT,
      probe MEDIUMTEXT, probed BIGINT, tracked BOOLEAN,
      size BIGINT, counter BIGINT UNSIGNED, digest BIGINT, settled DATETIME, updated DATETIME, writes BIGINT, identity BIGINT,
      UNIQUE (schema_name, name)
    ) ENGINE = InnoDB ROW_FORMAT = DYNAMIC`];for(;l.length>0;)T.push(`INSERT INTO ${n} VALUES ${l.splice(0,Ut)}`);return T}function xt(e,t){let n=p(e,"reach"),o=new Map(e.tables.map(s=>[E(s),s.id])),r=[...o].flatMap(([s,i])=>[...se([s],t)].map(a=>`(${i}, ${o.get(a)})`));return[`DROP TABLE IF EXISTS ${n}`,`CREATE TABLE ${n} (table_id INT, reached INT, PRIMARY KEY (table_id, reached))`,...r.length>0?[`INSERT INTO ${n} VALUES ${r.join(", ")}`]:[]]}function Ht(e){let t=p(e,"state");return[`DROP TABLE IF EXISTS ${t}`,`CREATE TABLE ${t} (id INT PRIMARY KEY, digest BIGINT, history BIGINT, turns BIGINT, flips BIGINT) ENGINE = InnoDB`,`SET @dbrig_digest = ${p(e,"schema_digest")}(), @dbrig_history = ${p(e,"history_digest")}()`,`INSERT INTO ${t} VALUES (1, @dbrig_digest, @dbrig_history, 1, 0)`]}function kt(e){return e.schemas.map(({name:t,collation:n})=>({schema:t,name:"dbrig_reset",kind:"PROCEDURE",schemaCollation:n,definition:`CREATE PROCEDURE ${m(t)}.dbrig_reset () MODIFIES SQL DATA COMMENT 'Returns to the seeded state'
      CALL ${p(e,"reset")}()`,sqlMode:"",characterSet:"utf8mb4",collation:"utf8mb4_general_ci",timeZone:"SYSTEM",isOwn:!0}))}function me(e){let t=e.programs.map(n=>n.kind==="TRIGGER"?Ye(n):n);return[...kt(e),...t]}async function Qe(e,t){for(let n of me(t).filter(({kind:o,isOwn:r})=>o==="TRIGGER"||r))await F(e,t,n,{replacing:!n.isOwn})}async function le(e,t){let{client:n}=e,o=await $e(n,t),r=await ye(e),s=[...x(e,t).install,...Fe(r,t),...Bt(t,o),`UPDATE ${p(t,"tables")} kept JOIN (${j(r,t)}) present USING (schema_name, name)
      SET kept.digest = present.digest`,...xt(t,o),...Ge(e,t,await Ee(e,t),r),...Ht(t)];for(let i of s)await n.query(i)}async function Q(e,t){let{writes:n,identities:o,ownWrites:r}=await Ee(e,t),[s,i]=[p(t,"tables"),p(t,"state")],a=T=>`IF(${T} < SYSDATE(6) - ${U}, ${T}, NULL)`,l=[`UPDATE ${s} LEFT JOIN (${n}) present USING (label) SET writes = COALESCE(n, 0)`,`UPDATE ${s} LEFT JOIN (${o}) present USING (label) SET identity = n`,...t.schemas.map(({name:T})=>`
        UPDATE ${s} kept JOIN information_schema.tables t ON ${B}
        SET settled = ${a("t.create_time")}, updated = ${a(`COALESCE(t.update_time, ${X})`)}
        WHERE t.table_schema = ${f(T)}`),`SET @dbrig_turns = (${r})`,`UPDATE ${i} SET turns = COALESCE(@dbrig_turns, 0) + 1, flips = flips + 1`,...x(e,t).vouch];for(let T of l)await e.client.query(T)}import{spawn as Gt}from"node:child_process";var qt="new net.Socket({fd:3}).on('error',()=>{}).resume().write(Buffer.from([1,0,0,0,1]))";async function de(e,t,n){let{stream:o}=e.connection,r=o._handle?.fd??-1;if(r<0)return n();let s=Gt("sh",["-c",'read -r _ || exec "$0" -e "$1"',process.execPath,qt],{stdio:["pipe","ignore","ignore",r],detached:!0}).on("error",()=>{});s.unref();try{return await n()}finally{s.stdin?.on("error",()=>{}).end(t.aborted?"":`
`)}}var z=e=>`dbrig_next_${g(e)}`,H=({schemas:e})=>e.map(({name:t})=>`DROP DATABASE IF EXISTS ${m(t)}`);function Wt(e){let t=n=>e.schemas.reduce((o,{name:r})=>o.replaceAll(`) REFERENCES ${m(r)}.`,`) REFERENCES ${m(z(r))}.`),n);return{...e,schemas:e.schemas.map(n=>({...n,name:z(n.name)})),tables:e.tables.map(n=>({...n,schema:z(n.schema),definition:t(n.definition),template:n.template&&{lacks:n.template.lacks.map(t)}}))}}async function Yt(e,t,n){let o=s=>t.tables.some(({stopwords:i})=>i?.includes(`'${s}'`)),r=t.tables.filter(({kind:s,schema:i,name:a})=>s==="sequence"||o(`${i}/${a}`));for(let s of r)await e.query(`SELECT 1 FROM ${E(s)} LIMIT 0`).catch(()=>{})||(await e.query(`CREATE DATABASE IF NOT EXISTS ${m(s.schema)}`),await v(e,{...t,tables:[s]},n.reporter))}async function jt(e,{schemas:t}){let n=`SELECT id AS id FROM information_schema.processlist
    WHERE CAST(db AS BINARY) IN (?) AND id <> CONNECTION_ID()`;for(let{id:o}of await u(e,n,[t.map(({name:r})=>r)]))await e.query(`KILL ${Number(o)}`).catch(()=>{})}function Xt(e,t,n){let o=e.tables.map(r=>`${E({...r,schema:z(r.schema)})} TO ${E(r)}`);return[...H(e),...e.schemas.map(y),...o.length>0?[`RENAME TABLE ${o.join(", ")}`]:[],...H(t),...n.flatMap((r,s)=>[`SET @dbrig_made = ${s}`,...te(e,r)])].join(M)}async function Vt(e,t,n,{signal:o}){let r=!1;for(let s of n.filter(({kind:i})=>i==="TRIGGER"||i==="EVENT")){let i=s.kind==="TRIGGER",a=await w(e,s.kind,s).catch(()=>s);!(i&&r)&&!a.definition.endsWith(";")||(await de(e,o,()=>F(e,t,s,{replacing:!0})),r||=i)}}async function ze(e,t,n,o){let r=Wt(t);await e.query([...H(r),...r.schemas.map(y)].join(";")),await Yt(e,t,o),await v(e,r,o.reporter),await jt(e,t);let s=[];try{await de(e,o.signal,()=>C(e,Xt(t,r,n)))}catch(i){o.signal.throwIfAborted();let[a]=await u(e,"SELECT @dbrig_made AS made");if(!a||a.made===null){let l="A connection to another database may hold a transaction open on its tables.";throw new b(`Could not replace ${t.main}: ${I(i)}`,{cause:i,hint:l})}await e.query(D),s=await P(e,t,n.slice(Number(a.made)),o.reporter)}return await Vt(e,t,n,o),await ne(e,t,t.tables.filter(({counterLeads:i})=>i)),s}var Je=512*1024,Kt=4084;async function Qt(e,t,n){let o=`UPDATE ${O(t,n)} SET next_not_cached_value = NEXTVAL(${E(n)})`;await e.query(o).catch(r=>{if(r.errno!==Kt)throw r}),await e.query(h(t,n))}async function zt(e,t,n){let o=n.columns.map(({name:i,type:a})=>/^bit$/i.test(a)?`CAST(${m(i)} AS UNSIGNED) AS ${m(i)}`:m(i)),r=i=>e.query(`CREATE TABLE ${O(t,n)} ENGINE = ${i} SELECT ${o.join(", ")} FROM ${E(n)}`),[s]=await r("MyISAM").catch(()=>r("InnoDB"));n.size=Number(s.affectedRows),n.kind==="sequence"&&await Qt(e,t,n)}async function Jt(e,t,n){try{await e.query(`ALTER TABLE ${O(t,n)} ADD INDEX (${n.key.map(m).join(", ")})`)}catch{n.key=[]}}async function Zt(e,t){let n=m(t.store),o=Buffer.from(JSON.stringify(t));await e.query(`CREATE TABLE ${n}.draft (part INT PRIMARY KEY, content MEDIUMBLOB NOT NULL)`);for(let r=0;r<o.length;r+=Je)await e.query(`INSERT INTO ${n}.draft VALUES (?, ?)`,[r,o.subarray(r,r+Je)]);await e.query(`RENAME TABLE ${n}.draft TO ${n}.model`)}async function Ze(e,t,n){let{client:o}=e,r=await Re(o,t,Z(t[0]));await o.query(`DROP DATABASE IF EXISTS ${m(r.store)}`),await o.query(`CREATE DATABASE ${m(r.store)} CHARACTER SET utf8mb4`);for(let s of r.tables.filter(({hasRows:i})=>i))await zt(o,r,s),n&&s.key.length>0&&await Jt(o,r,s);for(let s of r.tables)await Xe(e,r,s);return await Zt(o,r),r}async function J(e,t){let n=`SELECT content FROM ${m(Z(t))}.model ORDER BY part`,o=await u(e,n).catch(s=>{if($(s)==="ER_NO_SUCH_TABLE"||$(s)==="ER_BAD_DB_ERROR")return[];throw s}),r=o.length>0&&JSON.parse(Buffer.concat(o.map(s=>s.content)).toString());if(!r||r.lowersNames===void 0)throw _e(t);return r}function et(e,{spec:t}){return Ie(t.reset?me(e):e.programs)}async function tt(e,t,n,{spec:o},r){await Ce(e.client,t,n,r.reporter),o.reset&&await le(e,t)}function en({main:e,schemas:t},n,{reporter:o}){let r=t.map(({name:s})=>s).filter(s=>s!==e);r.length!==0&&o.warn(`${n} is a copy of ${e} alone: it shares ${r.join(", ")}, which only ${e} resets.`)}function tn(e,t){return $(t)==="ER_DB_CREATE_EXISTS"?Ne(e):new pe(`"${e}" cannot name a copy: ${I(t)}`,{cause:t})}var is={record:(e,t)=>Se(e,t,()=>L(e,t,async n=>{let{schemas:o,reset:r}=e.spec,s=await Ze(n,[e.admin.database,...o],r);r&&(await Qe(n.client,s),await le(n,s),await Q(n,s))})),async resume(e,t){e.spec.reset&&await L(e,t,async n=>{let o=await J(n.client,e.admin.database);for(let r of[o,...ue(e.spec).map(s=>V(o,s))])await Q(n,r)})},restore:(e,t,n)=>L(e,n,async o=>{let r=await J(o.client,e.admin.database);await o.client.query("DO GET_LOCK(?, 600)",[`dbrig_restore_${g(t)}`]);let s=t===e.admin.database?r:V(r,t),i=et(s,e),a=await ze(o.client,s,i,n);await tt(o,s,i.filter(l=>!a.includes(l)),e,n)})},as={clone:(e,t,n)=>L(e,n,async o=>{let{client:r}=o,s=await J(r,e.admin.database),i=V(s,t);for(let a of i.schemas)await r.query(y(a)).catch(l=>Promise.reject(tn(t,l)));try{await v(r,i,n.reporter);let a=et(i,e),l=await P(r,i,a,n.reporter);await tt(o,i,a.filter(T=>!l.includes(T)),e,n),await be(r,s.main,i.main),e.spec.reset&&await Q(o,i),en(s,t,n)}catch(a){let l={...n,signal:AbortSignal.timeout(1e4)};throw await L(e,l,T=>T.client.query(H(i).join(";"))),a}})};export{is as baseline,as as copies};
