import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{a as I,b as m,c as u,e as h}from"./OUPMMVE7.js";import{a as D,b as $}from"./PLQOM2RB.js";import{a as S,f as _,g,h as b,j as C,k as L}from"./3X5YLTLK.js";import"./6LHZ6AIQ.js";import{a as A}from"./CNTOIS62.js";import"./SHNVFIOH.js";import"./2KZ3LE65.js";import"./PSEAEKUR.js";import"./IKCDA2PA.js";import{a as R}from"./YAXJF53R.js";import"./IXH2G4BB.js";var x={...Object.fromEntries(["int2","int4","int8"].map(e=>[e,"integer"])),...Object.fromEntries(["numeric","float4","float8","money"].map(e=>[e,"decimal"])),...Object.fromEntries(["bit","varbit","xml","char","tsvector","tsquery"].map(e=>[e,"text"])),bool:"boolean",bytea:"binary",json:"json",jsonb:"json",hstore:"text",ltree:"text",date:"date",time:"time",timetz:"time",timestamp:"timestamp",timestamptz:"timestamp"},T=(e,n)=>`ARRAY(
  SELECT attname FROM unnest(${n}) WITH ORDINALITY AS listed (number, place)
  JOIN pg_attribute ON attrelid = ${e} AND attnum = listed.number ORDER BY place)`,N=`families (id, family) AS (
  SELECT oid, oid FROM pg_class WHERE relkind IN ('r', 'p', 'v', 'm', 'f')
    AND NOT EXISTS (SELECT FROM pg_inherits WHERE inhrelid = pg_class.oid)
  UNION SELECT inhrelid, family FROM pg_inherits JOIN families ON inhparent = id WHERE inhseqno = 1)`,q=`
  WITH RECURSIVE ${N}
  SELECT c.oid::text AS id, family::text, nspname AS schema, relname AS name, relkind AS kind,
    pg_table_is_visible(c.oid) AS visible, relkind IN ('r', 'p') AND NOT relhasrules AS copies,
    relkind IN ('r', 'p') AND NOT relispartition AND NOT EXISTS (
      SELECT FROM pg_depend WHERE classid = 'pg_class'::regclass AND objid = c.oid AND deptype = 'e') AS own,
    pg_has_role($1, relowner, 'USAGE') AND NOT relforcerowsecurity AS open,
    (SELECT s.oid::regclass::text FROM pg_class s
      WHERE s.relnamespace = c.relnamespace AND s.relname = (c.relname || '_seq')::name AND s.relkind = 'S') AS namesake,
    (SELECT json_agg(${T("indrelid","(indkey::int2[])[:array_length(indclass::oid[], 1) - 1]")}
        ORDER BY NOT indisprimary, indexrelid)
      FROM pg_index WHERE indrelid = c.oid AND indisunique AND indpred IS NULL AND indexprs IS NULL) AS keys
  FROM pg_class c JOIN families ON id = c.oid JOIN pg_namespace n ON n.oid = relnamespace
  WHERE nspname !~ '^pg_' AND nspname NOT IN ('information_schema', 'dbrig') ORDER BY nspname, relname`,M=`
  WITH RECURSIVE bases (id, base, modifier) AS (
    SELECT oid, typbasetype, typtypmod FROM pg_type WHERE typtype = 'd'
    UNION SELECT id, typbasetype, typtypmod FROM bases JOIN pg_type ON oid = base WHERE typtype = 'd'
  ), domains AS (SELECT bases.* FROM bases JOIN pg_type ON oid = base WHERE typtype <> 'd')
  SELECT attrelid::text AS owner, attname AS name, format_type(t.oid, coalesce(d.modifier, atttypmod)) AS type,
    e.typname AS base, e.typcategory AS category, e.oid <> t.oid AS array,
    atthasdef OR attidentity <> '' OR declared.typdefault IS NOT NULL AS default,
    CASE WHEN atthasdef THEN to_jsonb(a) ->> 'attgenerated' <> '' END AS generated,
    CASE WHEN attidentity <> '' THEN pg_get_serial_sequence(attrelid::regclass::text, attname)
      WHEN atthasdef THEN (
        SELECT refobjid::regclass::text FROM pg_attrdef f
        JOIN pg_depend ON classid = 'pg_attrdef'::regclass AND objid = f.oid AND refclassid = 'pg_class'::regclass
        JOIN pg_sequence ON seqrelid = refobjid
        WHERE adrelid = attrelid AND adnum = attnum AND pg_get_expr(adbin, adrelid) ~ '^nextval\\([^+*]*\\)$' LIMIT 1)
    END AS sequence
  FROM pg_attribute a JOIN pg_type declared ON declared.oid = atttypid
  LEFT JOIN domains d ON d.id = atttypid JOIN pg_type t ON t.oid = coalesce(d.base, atttypid)
  LEFT JOIN domains ed ON ed.id = t.typelem
  JOIN pg_type e ON e.oid = CASE WHEN t.typname ~ '^_' AND t.typcategory = 'A' THEN coalesce(ed.base, t.typelem) ELSE t.oid END
  WHERE attrelid = ANY ($1::oid[]) AND attnum > 0 AND NOT attisdropped ORDER BY attrelid, attnum`,H=`
  SELECT conname AS name, conrelid::text AS child, confrelid::text AS parent, confdeltype AS rule,
    confmatchtype = 'f' AS full, convalidated AS validated,
    ${T("conrelid","conkey")} AS columns, ${T("confrelid","confkey")} AS referenced
  FROM pg_constraint c WHERE contype = 'f' AND coalesce(to_jsonb(c) ->> 'conparentid', '0') = '0'
    AND coalesce(to_jsonb(c) ->> 'conenforced', 'true') = 'true' ORDER BY oid`;async function f(e,n,i=[]){let{rows:r}=await e.query(`SELECT coalesce(json_agg(found), '[]') AS json FROM (${n}) found`,i);return JSON.parse(r[0].json)}function W(e){return{name:e.name,sql:m(e.name),type:e.type,kind:Object.hasOwn(x,e.base)&&x[e.base]||("SE".includes(e.category)?"text":"other"),isArray:e.array,hasDefault:e.default,isSerial:e.sequence!==null,isGenerated:e.generated===!0}}function P(e,n){let i=`${m(e.schema)}.${m(e.name)}`,r=n.map(W),E=(e.keys??[]).map(t=>S({columns:r},t)),a=r.flatMap((t,l)=>{let s=E[0]?.length===1&&E[0][0]===t&&!t.hasDefault,c=n[l]?.sequence??(s&&e.namesake);return c&&["integer","decimal"].includes(t.kind)?[{column:t,sql:c}]:[]});return{schema:e.schema,name:e.name,sql:i,family:e.family,columns:r,keys:E,sequences:a,from:e.kind==="r"?`ONLY ${i}`:i,isVisible:e.visible,holdsData:e.own&&r.length>0&&!A(e.name),rollsBack:!0,takesCopy:e.copies,isOpenToUser:e.open}}async function w(e,n){let i=await f(e,q,[n]),r=new Map(i.map(({id:t})=>[t,[]]));for(let t of await f(e,M,[[...r.keys()]]))r.get(t.owner)?.push(t);let E=new Map(i.map(t=>[t.id,P(t,r.get(t.id)??[])])),a=(await f(e,H)).flatMap(t=>{let[l,s]=[E.get(t.child),E.get(t.parent)];if(!l||!s)return[];let c={columns:S(l,t.columns),parentColumns:S(s,t.referenced)},d=t.rule==="c"?"cascade":t.rule==="n"?"set null":"other";return[{name:t.name,child:l,parent:s,...c,onDelete:d,matchesFully:t.full,isValidated:t.validated}]});return{tables:[...E.values()],foreignKeys:a}}var j=/[\\\t\n\r]/,v={"\\":"\\\\","	":"\\t","\n":"\\n","\r":"\\r"},U=["integer","decimal","boolean","date","time","timestamp"];function y(e,n){if(n.includes("\0"))throw new g("a value holds a zero byte, which PostgreSQL cannot keep in text.");return u(n)}function Y(e,n){let i=e.map(({kind:a,isArray:t})=>!t&&U.includes(a)),r=[],E=n.map(a=>{for(let t=0;t<e.length;t++){let l=a[t];typeof l!="string"?r[t]="\\N":i[t]||!j.test(l)?r[t]=l:r[t]=l.replace(/[\\\t\n\r]/g,s=>v[s]??s)}return r.join("	")});return E.push(""),E.join(`
`)}function O(e,n,i){if(n.length===0)return{text:`INSERT INTO ${e.sql} SELECT FROM generate_series(1, ${i.length})`};let r=`${e.sql} (${L(n)})`,E=n.some(({hasDefault:t},l)=>t&&i.some(s=>s[l]===void 0));if(e.takesCopy&&!E)return{text:`COPY ${r} FROM STDIN`,data:Y(n,i)};let a=n.flatMap((t,l)=>i.some(s=>s[l]!==void 0)?[l]:[]);if(a.length<n.length){let t=l=>a.map(s=>l[s]);return O(e,t(n),i.map(t))}return{text:`INSERT INTO ${r} OVERRIDING SYSTEM VALUE VALUES ${C({literal:y},n,i)}`}}var J="55P03",F=2e3,K=`
  SET TimeZone = 'UTC'; SET DateStyle = 'ISO, YMD'; SET IntervalStyle = postgres; SET bytea_output = hex;
  SET extra_float_digits = 3; SET lc_monetary = 'C'; SET standard_conforming_strings = on;
  SET default_transaction_read_only = off; SET statement_timeout = 0; SET idle_in_transaction_session_timeout = 0;
  SET lock_timeout = '${_}s';
  SELECT set_config('jit', 'off', false) WHERE current_setting('jit', true) IS NOT NULL`,k=e=>`
  SELECT set_config(split_part(setting, '=', 1), substr(setting, strpos(setting, '=') + 1), false)
  FROM pg_db_role_setting JOIN pg_roles r ON r.oid = setrole, unnest(setconfig) AS setting
  WHERE rolname = ${u(e)} AND setting !~ '^role='
    AND setdatabase IN (0, (SELECT oid FROM pg_database WHERE datname = current_database()))
  ORDER BY setdatabase`,B=e=>`
  SET ROLE ${m(e)};
  SELECT set_config('search_path', coalesce(string_agg(quote_ident(name), ', '), ''), false)
  FROM unnest(current_schemas(false)) AS name;
  RESET ROLE`,G=e=>`
  WITH RECURSIVE ${N}
  SELECT format('ALTER TABLE ONLY %s', tgrelid::regclass), string_agg(format('DISABLE TRIGGER %I', tgname), ', '),
    string_agg(format('ENABLE TRIGGER %I', tgname), ', ')
  FROM pg_trigger JOIN pg_constraint k ON k.oid = tgconstraint JOIN families ON id = tgrelid
  JOIN pg_class c ON c.oid = tgrelid
  WHERE contype = 'f' AND relkind = 'r' AND tgenabled = 'O' AND family = ANY ('{${e.map(n=>n.family)}}')
  GROUP BY tgrelid ORDER BY tgrelid`;function V(e){if(!(e instanceof I.DatabaseError)||e.severity!=="ERROR")return e;if(e.code===J)return b(e);let n=/^COPY .*?, line \d+, (column .*?):/m.exec(e.where??"")?.[1],i=`${e.message}${n?` (${n})`:""}.${e.detail?` ${e.detail}`:""}`;return new g(i,{hint:e.hint,cause:e})}function z({type:e},n){return e==="money"?`${n}::numeric::text`:e==="inet"?n:/^timestamp.* with time zone$/.test(e)?`regexp_replace(${n}::text, '^(\\d{4}-.*)\\+00$', '\\1 +0000')`:`${n}::text`}function Q(e,n){let i=$(e),r=()=>a(`${k(n)}; ${K}; ${B(n)}`),E=async s=>(await a(s)).at(-1)?.rows??[];async function a(s,c){async function*d(){c&&(yield c)}try{return await D(e,{text:s,data:{line:1,chunks:d()}})}catch(o){throw V(o)}}async function t(s,c,d){let o=s.isOpenToUser?m(n):"NONE";try{return(await a(`SAVEPOINT dbrig; SET ROLE ${o}; ${c}; RESET ROLE; RELEASE dbrig`,d)).slice(2,-2)}catch(p){throw p instanceof g&&await a("ROLLBACK TO dbrig; RELEASE dbrig"),p}}async function l(s){s.length!==0&&await a(`SET LOCAL session_replication_role = replica; ${s.join(";")}; RESET session_replication_role`)}return{prepare:r,query:E,literal:y,textOf:z,catalogue:()=>w(e,n),describe:async s=>(await a(s)).at(-1)?.columns??[],async beginReading(){await a("BEGIN ISOLATION LEVEL REPEATABLE READ, READ ONLY")},async*stream(s){await a(`DECLARE dbrig NO SCROLL CURSOR FOR ${s}`);for(let c=!0;c;){let d=await E(`FETCH ${F} FROM dbrig`);c=d.length===F,yield d}await a("CLOSE dbrig")},async insert(s,c,d){let{text:o,data:p}=O(s,c,d);await t(s,o,p)},async update(s,c){let d=c.map(o=>o.startsWith("UPDATE")?`${o} RETURNING 1`:o).join(";");return(await t(s,d)).map(({rows:o})=>o.length>0)},async withoutForeignKeys(s,c){let d=await E(G(s));await l(d.map(([o,p])=>`${o} ${p}`)),await c(),await a("SET CONSTRAINTS ALL IMMEDIATE; SET CONSTRAINTS ALL DEFERRED").catch(o=>{throw o instanceof g?new R(`A deferred constraint fails: ${o.message}`,{cause:o}):o}),await l(d.map(([o,,p])=>`${o} ${p}`))},async advanceSequences(s){for(let{column:c,sql:d}of s.sequences){let[[o]=[]]=await E(`
          SELECT greatest(seqmin, least(seqmax, reached))::bigint FROM pg_sequence, ${d}, LATERAL (
            SELECT CASE WHEN seqincrement > 0 THEN (SELECT max(${c.sql}) FROM ${s.sql})
              ELSE (SELECT min(${c.sql}) FROM ${s.sql}) END::numeric AS reached) ends
          WHERE seqrelid = ${u(d)}::regclass AND (reached - last_value) * sign(seqincrement) >= is_called::int`);o&&await l([`ALTER SEQUENCE ${d} RESTART`,`SELECT setval(${u(d)}, ${o})`])}},async lend(s){await a(`RESET ALL; ${k(n)}; SET SESSION AUTHORIZATION ${m(n)}`),await s(i),await i.reset(),await r()}}}var me=({admin:e,user:n},i,r)=>h(e,i,async E=>{let a=Q(E,n.username);return await a.prepare(),r(a)});export{me as withTables};
