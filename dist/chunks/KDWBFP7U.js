import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{a as F,b as M}from"./NKIH7FD2.js";import"./U2LV6XMW.js";import{a as w,c as q}from"./PAF756R2.js";import{a as b,d as S,e as C,f as L,k as I,l as g,m as h,n as $,p as D,q as x}from"./GFJ24B2N.js";import{a as _}from"./66YLVLGA.js";import"./JSK4YF6W.js";import"./D5REEJUS.js";import"./FXG6YRV5.js";import"./OL62VLZ6.js";import"./B77Y7Z7T.js";import"./MRFFQZIA.js";import"./WWCVTJHK.js";import"./YOL4W7S2.js";import"./L343G43N.js";import"./K3ACRNX2.js";import{a as p,b as u}from"./OHZQ2ZKU.js";import"./IKCDA2PA.js";import{a as A}from"./YAXJF53R.js";import"./IXH2G4BB.js";var k={...Object.fromEntries(["int2","int4","int8"].map(e=>[e,"integer"])),...Object.fromEntries(["numeric","float4","float8","money"].map(e=>[e,"decimal"])),...Object.fromEntries(["bit","varbit","xml","char","tsvector","tsquery"].map(e=>[e,"text"])),bool:"boolean",bytea:"binary",json:"json",jsonb:"json",hstore:"pairs",ltree:"text",date:"date",time:"time",timetz:"time",timestamp:"timestamp",timestamptz:"timestamp"},T=(e,n)=>`ARRAY(
  SELECT attname FROM unnest(${n}) WITH ORDINALITY AS listed (number, place)
  JOIN pg_attribute ON attrelid = ${e} AND attnum = listed.number ORDER BY place)`,y=`families (id, family) AS (
  SELECT oid, oid FROM pg_class WHERE relkind IN ('r', 'p', 'v', 'm', 'f')
    AND NOT EXISTS (SELECT FROM pg_inherits WHERE inhrelid = pg_class.oid)
  UNION SELECT inhrelid, family FROM pg_inherits JOIN families ON inhparent = id WHERE inhseqno = 1)`,j=`
  SELECT nspname AS schema, relname AS name FROM pg_class JOIN pg_namespace n ON n.oid = relnamespace WHERE relkind = 'S'`,v=`
  WITH RECURSIVE ${y}
  SELECT c.oid::text AS id, family::text, nspname AS schema, relname AS name, relkind AS kind,
    pg_table_is_visible(c.oid) AS visible, relkind IN ('r', 'p') AND NOT relhasrules AS copies,
    relkind IN ('r', 'p') AND NOT relispartition AND NOT EXISTS (
      SELECT FROM pg_depend WHERE classid = 'pg_class'::regclass AND objid = c.oid AND deptype = 'e') AS own,
    pg_has_role($1, relowner, 'USAGE') AND NOT relforcerowsecurity AS open,
    (SELECT json_agg(${T("indrelid","(indkey::int2[])[:array_length(indclass::oid[], 1) - 1]")}
        ORDER BY NOT indisprimary, indexrelid)
      FROM pg_index WHERE indrelid = c.oid AND indisunique AND indpred IS NULL AND indexprs IS NULL) AS keys
  FROM pg_class c JOIN families ON id = c.oid JOIN pg_namespace n ON n.oid = relnamespace
  WHERE nspname !~ '^pg_' AND nspname NOT IN ('information_schema', 'dbrig') ORDER BY nspname, relname`,Y=`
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
  WHERE attrelid = ANY ($1::oid[]) AND attnum > 0 AND NOT attisdropped ORDER BY attrelid, attnum`,J=`
  SELECT conname AS name, conrelid::text AS child, confrelid::text AS parent, confdeltype AS rule,
    confmatchtype = 'f' AS full, convalidated AS validated,
    ${T("conrelid","conkey")} AS columns, ${T("confrelid","confkey")} AS referenced
  FROM pg_constraint c WHERE contype = 'f' AND coalesce(to_jsonb(c) ->> 'conparentid', '0') = '0'
    AND coalesce(to_jsonb(c) ->> 'conenforced', 'true') = 'true' ORDER BY oid`;async function f(e,n,a=[]){let{rows:d}=await e.query(`SELECT coalesce(json_agg(found), '[]') AS json FROM (${n}) found`,a);return JSON.parse(d[0].json)}function K(e){return{name:e.name,sql:p(e.name),type:e.type,kind:Object.hasOwn(k,e.base)&&k[e.base]||("SE".includes(e.category)?"text":"other"),isArray:e.array,hasDefault:e.default,isSerial:e.sequence!==null,isGenerated:e.generated===!0}}var N=(e,n)=>`${p(e)}.${p(n)}`;function B(e,n,a){let d=N(e.schema,e.name),m=n.map(K),i=(e.keys??[]).map(o=>S({columns:m},o)),l=m.flatMap((o,t)=>{let c=o===C(i)?L(e.name,o.name):[],r=n[t]?.sequence??c.map(s=>N(e.schema,s)).find(s=>a.has(s));return r&&["integer","decimal"].includes(o.kind)?[{column:o,sql:r}]:[]});return{schema:e.schema,name:e.name,sql:d,family:e.family,columns:m,keys:i,sequences:l,from:e.kind==="r"?`ONLY ${d}`:d,isVisible:e.visible,holdsData:e.own&&m.length>0&&!_(e.name),rollsBack:!0,takesCopy:e.copies,isOpenToUser:e.open}}async function H(e,n){let a=await f(e,v,[n]),d=new Map(a.map(({id:t})=>[t,[]]));for(let t of await f(e,Y,[[...d.keys()]]))d.get(t.owner)?.push(t);let m=await f(e,j),i=new Set(m.map(({schema:t,name:c})=>N(t,c))),l=new Map(a.map(t=>[t.id,B(t,d.get(t.id)??[],i)])),o=(await f(e,J)).flatMap(t=>{let[c,r]=[l.get(t.child),l.get(t.parent)];if(!c||!r)return[];let s={columns:S(c,t.columns),parentColumns:S(r,t.referenced)},E=t.rule==="c"?"cascade":t.rule==="n"?"set null":"other";return[{name:t.name,child:c,parent:r,...s,onDelete:E,matchesFully:t.full,isValidated:t.validated}]});return{tables:[...l.values()],foreignKeys:o}}var W=500,G=/[\\\t\n\r]/,V={"\\":"\\\\","	":"\\t","\n":"\\n","\r":"\\r"},z=["integer","decimal","boolean","date","time","timestamp"];function O(e,n){if(n.includes("\0"))throw new g("a value holds a zero byte, which PostgreSQL cannot keep in text.");return u(n)}function Q(e,n){let a=e.map(({kind:i,isArray:l})=>!l&&z.includes(i)),d=[],m=n.map(i=>{for(let l=0;l<e.length;l++){let o=i[l];typeof o!="string"?d[l]="\\N":a[l]||!G.test(o)?d[l]=o:d[l]=o.replace(/[\\\t\n\r]/g,t=>V[t]??t)}return d.join("	")});return m.push(""),m.join(`
`)}async function*X(e,n){for(let a=0;a<n.length;a+=W)yield Q(e,n.slice(a,a+W))}function R(e,n,a){if(n.length===0)return{text:`INSERT INTO ${e.sql} SELECT FROM generate_series(1, ${a.length})`};let d=`${e.sql} (${x(n)})`,m=n.some(({hasDefault:l},o)=>l&&a.some(t=>t[o]===void 0));if(e.takesCopy&&!m&&!a[0]?.some($))return{text:`COPY ${d} FROM STDIN`,data:{line:1,chunks:X(n,a)}};let i=n.flatMap((l,o)=>a.some(t=>t[o]!==void 0)?[o]:[]);if(i.length<n.length){let l=o=>i.map(t=>o[t]);return R(e,l(n),a.map(l))}return{text:`INSERT INTO ${d} OVERRIDING SYSTEM VALUE VALUES ${D({literal:O},n,a)}`}}var Z="55P03",P=2e3,ee=`
  SET TimeZone = 'UTC'; SET DateStyle = 'ISO, YMD'; SET IntervalStyle = postgres; SET bytea_output = hex;
  SET extra_float_digits = 3; SET lc_monetary = 'C'; SET standard_conforming_strings = on;
  SET default_transaction_read_only = off; SET statement_timeout = 0; SET idle_in_transaction_session_timeout = 0;
  SET lock_timeout = '${I}s';
  SELECT set_config('jit', 'off', false) WHERE current_setting('jit', true) IS NOT NULL`,U=e=>`
  SELECT set_config(split_part(setting, '=', 1), substr(setting, strpos(setting, '=') + 1), false)
  FROM pg_db_role_setting JOIN pg_roles r ON r.oid = setrole, unnest(setconfig) AS setting
  WHERE rolname = ${u(e)} AND setting !~ '^role='
    AND setdatabase IN (0, (SELECT oid FROM pg_database WHERE datname = current_database()))
  ORDER BY setdatabase`,te=e=>`
  SET ROLE ${p(e)};
  SELECT set_config('search_path', coalesce(string_agg(quote_ident(name), ', '), ''), false)
  FROM unnest(current_schemas(false)) AS name;
  RESET ROLE`,ne=e=>`
  WITH RECURSIVE ${y}
  SELECT format('ALTER TABLE ONLY %s', tgrelid::regclass), string_agg(format('DISABLE TRIGGER %I', tgname), ', '),
    string_agg(format('ENABLE TRIGGER %I', tgname), ', ')
  FROM pg_trigger JOIN pg_constraint k ON k.oid = tgconstraint JOIN families ON id = tgrelid
  JOIN pg_class c ON c.oid = tgrelid
  WHERE contype = 'f' AND relkind = 'r' AND tgenabled = 'O' AND family = ANY ('{${e.map(n=>n.family)}}')
  GROUP BY tgrelid ORDER BY tgrelid`;function ae(e){if(!(e instanceof w.DatabaseError)||e.severity!=="ERROR")return e;if(e.code===Z)return h(e);let n=/^COPY .*?, line \d+, (column .*?):/m.exec(e.where??"")?.[1],a=`${e.message}${n?` (${n})`:""}.${e.detail?` ${e.detail}`:""}`;return new g(a,{hint:e.hint,cause:e})}function se({type:e},n){return e==="money"?`${n}::numeric::text`:e==="inet"?n:/^timestamp.* with time zone$/.test(e)?`regexp_replace(${n}::text, '^(\\d{4}-.*)\\+00$', '\\1 +0000')`:`${n}::text`}function ie(e,n){let a=M(e),d=()=>i(`${U(n)}; ${ee}; ${te(n)}`),m=async t=>(await i(t)).at(-1)?.rows??[];async function i(t,c){try{return await F(e,{text:t,data:c})}catch(r){throw ae(r)}}async function l(t,c,r){let s=t.isOpenToUser||c.includes(b)?p(n):"NONE";try{return(await i(`SAVEPOINT dbrig; SET ROLE ${s}; ${c}; RESET ROLE; RELEASE dbrig`,r)).slice(2,-2)}catch(E){throw E instanceof g&&await i("ROLLBACK TO dbrig; RELEASE dbrig"),E}}async function o(t){t.length!==0&&await i(`SET LOCAL session_replication_role = replica; ${t.join(";")}; RESET session_replication_role`)}return{prepare:d,query:m,literal:O,textOf:se,catalogue:()=>H(e,n),describe:async t=>(await i(t)).at(-1)?.columns??[],async beginReading(){await i("BEGIN ISOLATION LEVEL REPEATABLE READ, READ ONLY")},async*stream(t){await i(`DECLARE dbrig NO SCROLL CURSOR FOR ${t}`);for(let c=!0;c;){let r=await m(`FETCH ${P} FROM dbrig`);c=r.length===P,yield r}await i("CLOSE dbrig")},async insert(t,c,r){let{text:s,data:E}=R(t,c,r);await l(t,s,E)},async update(t,c){let r=c.map(s=>/^(UPDATE|DELETE)/.test(s)?`${s} RETURNING 1`:s).join(";");return(await l(t,r)).map(({rows:s})=>s.length>0)},async withoutForeignKeys(t,c){let r=await m(ne(t));await o(r.map(([s,E])=>`${s} ${E}`)),await c(),await i("SET CONSTRAINTS ALL IMMEDIATE; SET CONSTRAINTS ALL DEFERRED").catch(s=>{throw s instanceof g?new A(`A deferred constraint fails: ${s.message}`,{cause:s}):s}),await o(r.map(([s,,E])=>`${s} ${E}`))},async advanceSequences(t){for(let{column:c,sql:r}of t.sequences){let[[s]=[]]=await m(`
          SELECT greatest(seqmin, least(seqmax, reached))::bigint FROM pg_sequence, ${r}, LATERAL (
            SELECT CASE WHEN seqincrement > 0 THEN (SELECT max(${c.sql}) FROM ${t.sql})
              ELSE (SELECT min(${c.sql}) FROM ${t.sql}) END::numeric AS reached) ends
          WHERE seqrelid = ${u(r)}::regclass AND (reached - last_value) * sign(seqincrement) >= is_called::int`);s&&await o([`ALTER SEQUENCE ${r} RESTART`,`SELECT setval(${u(r)}, ${s})`])}},async shareWithUser(t){await o([`GRANT INSERT ON ${t.sql} TO ${p(n)}`])},async lend(t){await i(`RESET ALL; ${U(n)}; SET SESSION AUTHORIZATION ${p(n)}`),await t(a),await a.reset(),await d()}}}var Ae=({admin:e,user:n},a,d)=>q(e,a,async m=>{let i=ie(m,n.username);return await i.prepare(),d(i)});export{Ae as withTables};
