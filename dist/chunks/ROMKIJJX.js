import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{a as I,b as p,c as u,e as h}from"./Y2L3S4F6.js";import{a as D,b as $}from"./OL676TQK.js";import{a as S,f as _,g,h as b,j as C,k as L}from"./TUAP2ATK.js";import"./EN2EJLSF.js";import{a as A}from"./CNTOIS62.js";import"./BBPYOWPF.js";import"./CMJHST7C.js";import"./XRSRGG3S.js";import"./IKCDA2PA.js";import{a as R}from"./YAXJF53R.js";import"./IXH2G4BB.js";var x={...Object.fromEntries(["int2","int4","int8"].map(e=>[e,"integer"])),...Object.fromEntries(["numeric","float4","float8","money"].map(e=>[e,"decimal"])),...Object.fromEntries(["bit","varbit","xml","char","tsvector","tsquery"].map(e=>[e,"text"])),bool:"boolean",bytea:"binary",json:"json",jsonb:"json",hstore:"text",ltree:"text",date:"date",time:"time",timetz:"time",timestamp:"timestamp",timestamptz:"timestamp"},T=(e,t)=>`ARRAY(
  SELECT attname FROM unnest(${t}) WITH ORDINALITY AS listed (number, place)
  JOIN pg_attribute ON attrelid = ${e} AND attnum = listed.number ORDER BY place)`,y=`families (id, family) AS (
  SELECT oid, oid FROM pg_class WHERE relkind IN ('r', 'p', 'v', 'm', 'f')
    AND NOT EXISTS (SELECT FROM pg_inherits WHERE inhrelid = pg_class.oid)
  UNION SELECT inhrelid, family FROM pg_inherits JOIN families ON inhparent = id WHERE inhseqno = 1)`,k=`
  WITH RECURSIVE ${y}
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
  WHERE nspname !~ '^pg_' AND nspname NOT IN ('information_schema', 'dbrig') ORDER BY nspname, relname`,H=`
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
  WHERE attrelid = ANY ($1::oid[]) AND attnum > 0 AND NOT attisdropped ORDER BY attrelid, attnum`,W=`
  SELECT conname AS name, conrelid::text AS child, confrelid::text AS parent, confdeltype AS rule,
    confmatchtype = 'f' AS full, convalidated AS validated,
    ${T("conrelid","conkey")} AS columns, ${T("confrelid","confkey")} AS referenced
  FROM pg_constraint c WHERE contype = 'f' AND coalesce(to_jsonb(c) ->> 'conparentid', '0') = '0'
    AND coalesce(to_jsonb(c) ->> 'conenforced', 'true') = 'true' ORDER BY oid`;async function f(e,t,s=[]){let{rows:o}=await e.query(`SELECT coalesce(json_agg(found), '[]') AS json FROM (${t}) found`,s);return JSON.parse(o[0].json)}function P(e){return{name:e.name,sql:p(e.name),type:e.type,kind:Object.hasOwn(x,e.base)&&x[e.base]||("SE".includes(e.category)?"text":"other"),isArray:e.array,hasDefault:e.default,isSerial:e.sequence!==null,isGenerated:e.generated===!0}}function j(e,t){let s=`${p(e.schema)}.${p(e.name)}`,o=t.map(P),m=(e.keys??[]).map(n=>S({columns:o},n)),i=o.flatMap((n,r)=>{let a=m[0]?.length===1&&m[0][0]===n&&!n.hasDefault,c=t[r]?.sequence??(a&&e.namesake);return c&&["integer","decimal"].includes(n.kind)?[{column:n,sql:c}]:[]});return{schema:e.schema,name:e.name,sql:s,family:e.family,columns:o,keys:m,sequences:i,from:e.kind==="r"?`ONLY ${s}`:s,isVisible:e.visible,holdsData:e.own&&o.length>0&&!A(e.name),rollsBack:!0,takesCopy:e.copies,isOpenToUser:e.open}}async function F(e,t){let s=await f(e,k,[t]),o=new Map(s.map(({id:n})=>[n,[]]));for(let n of await f(e,H,[[...o.keys()]]))o.get(n.owner)?.push(n);let m=new Map(s.map(n=>[n.id,j(n,o.get(n.id)??[])])),i=(await f(e,W)).flatMap(n=>{let[r,a]=[m.get(n.child),m.get(n.parent)];if(!r||!a)return[];let c={columns:S(r,n.columns),parentColumns:S(a,n.referenced)},d=n.rule==="c"?"cascade":n.rule==="n"?"set null":"other";return[{name:n.name,child:r,parent:a,...c,onDelete:d,matchesFully:n.full,isValidated:n.validated}]});return{tables:[...m.values()],foreignKeys:i}}var w=500,v=/[\\\t\n\r]/,U={"\\":"\\\\","	":"\\t","\n":"\\n","\r":"\\r"},Y=["integer","decimal","boolean","date","time","timestamp"];function N(e,t){if(t.includes("\0"))throw new g("a value holds a zero byte, which PostgreSQL cannot keep in text.");return u(t)}function J(e,t){let s=e.map(({kind:i,isArray:n})=>!n&&Y.includes(i)),o=[],m=t.map(i=>{for(let n=0;n<e.length;n++){let r=i[n];typeof r!="string"?o[n]="\\N":s[n]||!v.test(r)?o[n]=r:o[n]=r.replace(/[\\\t\n\r]/g,a=>U[a]??a)}return o.join("	")});return m.push(""),m.join(`
`)}async function*K(e,t){for(let s=0;s<t.length;s+=w)yield J(e,t.slice(s,s+w))}function O(e,t,s){if(t.length===0)return{text:`INSERT INTO ${e.sql} SELECT FROM generate_series(1, ${s.length})`};let o=`${e.sql} (${L(t)})`,m=t.some(({hasDefault:n},r)=>n&&s.some(a=>a[r]===void 0));if(e.takesCopy&&!m)return{text:`COPY ${o} FROM STDIN`,data:{line:1,chunks:K(t,s)}};let i=t.flatMap((n,r)=>s.some(a=>a[r]!==void 0)?[r]:[]);if(i.length<t.length){let n=r=>i.map(a=>r[a]);return O(e,n(t),s.map(n))}return{text:`INSERT INTO ${o} OVERRIDING SYSTEM VALUE VALUES ${C({literal:N},t,s)}`}}var B="55P03",q=2e3,G=`
  SET TimeZone = 'UTC'; SET DateStyle = 'ISO, YMD'; SET IntervalStyle = postgres; SET bytea_output = hex;
  SET extra_float_digits = 3; SET lc_monetary = 'C'; SET standard_conforming_strings = on;
  SET default_transaction_read_only = off; SET statement_timeout = 0; SET idle_in_transaction_session_timeout = 0;
  SET lock_timeout = '${_}s';
  SELECT set_config('jit', 'off', false) WHERE current_setting('jit', true) IS NOT NULL`,M=e=>`
  SELECT set_config(split_part(setting, '=', 1), substr(setting, strpos(setting, '=') + 1), false)
  FROM pg_db_role_setting JOIN pg_roles r ON r.oid = setrole, unnest(setconfig) AS setting
  WHERE rolname = ${u(e)} AND setting !~ '^role='
    AND setdatabase IN (0, (SELECT oid FROM pg_database WHERE datname = current_database()))
  ORDER BY setdatabase`,V=e=>`
  SET ROLE ${p(e)};
  SELECT set_config('search_path', coalesce(string_agg(quote_ident(name), ', '), ''), false)
  FROM unnest(current_schemas(false)) AS name;
  RESET ROLE`,z=e=>`
  WITH RECURSIVE ${y}
  SELECT format('ALTER TABLE ONLY %s', tgrelid::regclass), string_agg(format('DISABLE TRIGGER %I', tgname), ', '),
    string_agg(format('ENABLE TRIGGER %I', tgname), ', ')
  FROM pg_trigger JOIN pg_constraint k ON k.oid = tgconstraint JOIN families ON id = tgrelid
  JOIN pg_class c ON c.oid = tgrelid
  WHERE contype = 'f' AND relkind = 'r' AND tgenabled = 'O' AND family = ANY ('{${e.map(t=>t.family)}}')
  GROUP BY tgrelid ORDER BY tgrelid`;function Q(e){if(!(e instanceof I.DatabaseError)||e.severity!=="ERROR")return e;if(e.code===B)return b(e);let t=/^COPY .*?, line \d+, (column .*?):/m.exec(e.where??"")?.[1],s=`${e.message}${t?` (${t})`:""}.${e.detail?` ${e.detail}`:""}`;return new g(s,{hint:e.hint,cause:e})}function X({type:e},t){return e==="money"?`${t}::numeric::text`:e==="inet"?t:/^timestamp.* with time zone$/.test(e)?`regexp_replace(${t}::text, '^(\\d{4}-.*)\\+00$', '\\1 +0000')`:`${t}::text`}function Z(e,t){let s=$(e),o=()=>i(`${M(t)}; ${G}; ${V(t)}`),m=async a=>(await i(a)).at(-1)?.rows??[];async function i(a,c){try{return await D(e,{text:a,data:c})}catch(d){throw Q(d)}}async function n(a,c,d){let l=a.isOpenToUser?p(t):"NONE";try{return(await i(`SAVEPOINT dbrig; SET ROLE ${l}; ${c}; RESET ROLE; RELEASE dbrig`,d)).slice(2,-2)}catch(E){throw E instanceof g&&await i("ROLLBACK TO dbrig; RELEASE dbrig"),E}}async function r(a){a.length!==0&&await i(`SET LOCAL session_replication_role = replica; ${a.join(";")}; RESET session_replication_role`)}return{prepare:o,query:m,literal:N,textOf:X,catalogue:()=>F(e,t),describe:async a=>(await i(a)).at(-1)?.columns??[],async beginReading(){await i("BEGIN ISOLATION LEVEL REPEATABLE READ, READ ONLY")},async*stream(a){await i(`DECLARE dbrig NO SCROLL CURSOR FOR ${a}`);for(let c=!0;c;){let d=await m(`FETCH ${q} FROM dbrig`);c=d.length===q,yield d}await i("CLOSE dbrig")},async insert(a,c,d){let{text:l,data:E}=O(a,c,d);await n(a,l,E)},async update(a,c){let d=c.map(l=>l.startsWith("UPDATE")?`${l} RETURNING 1`:l).join(";");return(await n(a,d)).map(({rows:l})=>l.length>0)},async withoutForeignKeys(a,c){let d=await m(z(a));await r(d.map(([l,E])=>`${l} ${E}`)),await c(),await i("SET CONSTRAINTS ALL IMMEDIATE; SET CONSTRAINTS ALL DEFERRED").catch(l=>{throw l instanceof g?new R(`A deferred constraint fails: ${l.message}`,{cause:l}):l}),await r(d.map(([l,,E])=>`${l} ${E}`))},async advanceSequences(a){for(let{column:c,sql:d}of a.sequences){let[[l]=[]]=await m(`
          SELECT greatest(seqmin, least(seqmax, reached))::bigint FROM pg_sequence, ${d}, LATERAL (
            SELECT CASE WHEN seqincrement > 0 THEN (SELECT max(${c.sql}) FROM ${a.sql})
              ELSE (SELECT min(${c.sql}) FROM ${a.sql}) END::numeric AS reached) ends
          WHERE seqrelid = ${u(d)}::regclass AND (reached - last_value) * sign(seqincrement) >= is_called::int`);l&&await r([`ALTER SEQUENCE ${d} RESTART`,`SELECT setval(${u(d)}, ${l})`])}},async lend(a){await i(`RESET ALL; ${M(t)}; SET SESSION AUTHORIZATION ${p(t)}`),await a(s),await s.reset(),await o()}}}var ue=({admin:e,user:t},s,o)=>h(e,s,async m=>{let i=Z(m,t.username);return await i.prepare(),o(i)});export{ue as withTables};
