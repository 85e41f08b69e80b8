import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{a as k,b as H}from"./ZXZGI67J.js";import"./HKE7QF67.js";import{a as q,c as M}from"./PAF756R2.js";import{a as L}from"./66YLVLGA.js";import{a as N,d as O,e as I,f as h,k as $,l as g,m as D,n as w,p as x,q as F}from"./LPOATCTW.js";import"./MNYY2LFN.js";import"./D5REEJUS.js";import"./3ARL6ZHQ.js";import"./57PPXBYK.js";import"./MGSDE6AK.js";import"./AGNEGHQ2.js";import"./WWCVTJHK.js";import"./YOL4W7S2.js";import"./LHEQW5MP.js";import"./K3ACRNX2.js";import{a as p,b as u}from"./OHZQ2ZKU.js";import"./IKCDA2PA.js";import{a as C}from"./TZEZFFSS.js";import"./IXH2G4BB.js";var W={...Object.fromEntries(["int2","int4","int8"].map(e=>[e,"integer"])),...Object.fromEntries(["numeric","float4","float8","money"].map(e=>[e,"decimal"])),...Object.fromEntries(["bit","varbit","xml","char","tsvector","tsquery"].map(e=>[e,"text"])),bool:"boolean",bytea:"binary",json:"json",jsonb:"json",hstore:"pairs",ltree:"text",date:"date",time:"time",timetz:"time",timestamp:"timestamp",timestamptz:"timestamp"},R=(e,t)=>`ARRAY(
  SELECT attname FROM unnest(${t}) WITH ORDINALITY AS listed (number, place)
  JOIN pg_attribute ON attrelid = ${e} AND attnum = listed.number ORDER BY place)`,A=`families (id, family) AS (
  SELECT oid, oid FROM pg_class WHERE relkind IN ('r', 'p', 'v', 'm', 'f')
    AND NOT EXISTS (SELECT FROM pg_inherits WHERE inhrelid = pg_class.oid)
  UNION SELECT inhrelid, family FROM pg_inherits JOIN families ON inhparent = id WHERE inhseqno = 1)`,Y=`SELECT current_setting('server_version_num')::int < 100000 AS "isOld"`,J=`
  SELECT nspname AS schema, relname AS name FROM pg_class JOIN pg_namespace n ON n.oid = relnamespace WHERE relkind = 'S'`,K=`
  WITH RECURSIVE ${A}
  SELECT c.oid::text AS id, family::text, nspname AS schema, relname AS name, relkind AS kind,
    pg_table_is_visible(c.oid) AS visible, relkind IN ('r', 'p') AND NOT relhasrules AS copies,
    relkind IN ('r', 'p') AND NOT relispartition AND NOT EXISTS (
      SELECT FROM pg_depend WHERE classid = 'pg_class'::regclass AND objid = c.oid AND deptype = 'e') AS own,
    pg_has_role($1, relowner, 'USAGE') AND NOT relforcerowsecurity AS open,
    (SELECT json_agg(${R("indrelid","(indkey::int2[])[:array_length(indclass::oid[], 1) - 1]")}
        ORDER BY NOT indisprimary, indexrelid)
      FROM pg_index WHERE indrelid = c.oid AND indisunique AND indpred IS NULL AND indexprs IS NULL) AS keys
  FROM pg_class c JOIN families ON id = c.oid JOIN pg_namespace n ON n.oid = relnamespace
  WHERE nspname !~ '^pg_' AND nspname NOT IN ('information_schema', 'dbrig') ORDER BY nspname, relname`,B=`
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
        JOIN pg_class s ON s.oid = refobjid AND s.relkind = 'S'
        WHERE adrelid = attrelid AND adnum = attnum AND pg_get_expr(adbin, adrelid) ~ '^nextval\\([^+*]*\\)$' LIMIT 1)
    END AS sequence
  FROM pg_attribute a JOIN pg_type declared ON declared.oid = atttypid
  LEFT JOIN domains d ON d.id = atttypid JOIN pg_type t ON t.oid = coalesce(d.base, atttypid)
  LEFT JOIN domains ed ON ed.id = t.typelem
  JOIN pg_type e ON e.oid = CASE WHEN t.typname ~ '^_' AND t.typcategory = 'A' THEN coalesce(ed.base, t.typelem) ELSE t.oid END
  WHERE attrelid = ANY ($1::oid[]) AND attnum > 0 AND NOT attisdropped ORDER BY attrelid, attnum`,G=`
  SELECT conname AS name, conrelid::text AS child, confrelid::text AS parent, confdeltype AS rule,
    confmatchtype = 'f' AS full, convalidated AS validated,
    ${R("conrelid","conkey")} AS columns, ${R("confrelid","confkey")} AS referenced
  FROM pg_constraint c WHERE contype = 'f' AND coalesce(to_jsonb(c) ->> 'conparentid', '0') = '0'
    AND coalesce(to_jsonb(c) ->> 'conenforced', 'true') = 'true' ORDER BY oid`;async function S(e,t,o=[]){let{rows:c}=await e.query(`SELECT coalesce(json_agg(found), '[]') AS json FROM (${t}) found`,o);return JSON.parse(c[0].json)}function V(e){return{name:e.name,sql:p(e.name),type:e.type,kind:Object.hasOwn(W,e.base)&&W[e.base]||("SE".includes(e.category)?"text":"other"),isArray:e.array,hasDefault:e.default,isSerial:e.sequence!==null,isGenerated:e.generated===!0}}var y=(e,t)=>`${p(e)}.${p(t)}`;function z(e,t,o){let c=y(e.schema,e.name),m=t.map(V),i=(e.keys??[]).map(l=>O({columns:m},l)),E=m.flatMap((l,n)=>{let r=l===I(i)?h(e.name,l.name):[],s=t[n]?.sequence??r.map(a=>y(e.schema,a)).find(a=>o.has(a));return s&&["integer","decimal"].includes(l.kind)?[{column:l,sql:s}]:[]});return{schema:e.schema,name:e.name,sql:c,family:e.family,columns:m,keys:i,sequences:E,from:e.kind==="r"?`ONLY ${c}`:c,isVisible:e.visible,holdsData:e.own&&m.length>0&&!L(e.name),rollsBack:!0,takesCopy:e.copies,isOpenToUser:e.open}}async function P(e,t){let[{isOld:o=!1}={}]=await S(e,Y),c=s=>o?s.replaceAll("relispartition","false").replaceAll("attidentity <> ''","false"):s,m=await S(e,c(K),[t]),i=new Map(m.map(({id:s})=>[s,[]]));for(let s of await S(e,c(B),[[...i.keys()]]))i.get(s.owner)?.push(s);let E=await S(e,J),l=new Set(E.map(({schema:s,name:a})=>y(s,a))),n=new Map(m.map(s=>[s.id,{...z(s,i.get(s.id)??[],l),isOld:o}])),r=(await S(e,G)).flatMap(s=>{let[a,d]=[n.get(s.child),n.get(s.parent)];if(!a||!d)return[];let f={columns:O(a,s.columns),parentColumns:O(d,s.referenced)},T=s.rule==="c"?"cascade":s.rule==="n"?"set null":"other";return[{name:s.name,child:a,parent:d,...f,onDelete:T,matchesFully:s.full,isValidated:s.validated}]});return{tables:[...n.values()],foreignKeys:r}}var v=500,Q=/[\\\t\n\r]/,X={"\\":"\\\\","	":"\\t","\n":"\\n","\r":"\\r"},Z=["integer","decimal","boolean","date","time","timestamp"];function _(e,t){if(t.includes("\0"))throw new g("a value holds a zero byte, which PostgreSQL cannot keep in text.");return u(t)}function ee(e,t){let o=e.map(({kind:i,isArray:E})=>!E&&Z.includes(i)),c=[],m=t.map(i=>{for(let E=0;E<e.length;E++){let l=i[E];typeof l!="string"?c[E]="\\N":o[E]||!Q.test(l)?c[E]=l:c[E]=l.replace(/[\\\t\n\r]/g,n=>X[n]??n)}return c.join("	")});return m.push(""),m.join(`
`)}async function*te(e,t){for(let o=0;o<t.length;o+=v)yield ee(e,t.slice(o,o+v))}function b(e,t,o){if(t.length===0)return{text:`INSERT INTO ${e.sql} SELECT FROM generate_series(1, ${o.length})`};let c=`${e.sql} (${F(t)})`,m=t.some(({hasDefault:l},n)=>l&&o.some(r=>r[n]===void 0));if(e.takesCopy&&!m&&!o[0]?.some(w))return{text:`COPY ${c} FROM STDIN`,data:{line:1,chunks:te(t,o)}};let i=t.flatMap((l,n)=>o.some(r=>r[n]!==void 0)?[n]:[]);if(i.length<t.length){let l=n=>i.map(r=>n[r]);return b(e,l(t),o.map(l))}let E=e.isOld===!1?"OVERRIDING SYSTEM VALUE":"";return{text:`INSERT INTO ${c} ${E} VALUES ${x({literal:_},t,o)}`}}var ne="55P03",U=2e3,se=`
  SET TimeZone = 'UTC'; SET DateStyle = 'ISO, YMD'; SET IntervalStyle = postgres; SET bytea_output = hex;
  SET extra_float_digits = 3; SET lc_monetary = 'C'; SET standard_conforming_strings = on;
  SET default_transaction_read_only = off; SET statement_timeout = 0; SET idle_in_transaction_session_timeout = 0;
  SET lock_timeout = '${$}s';
  SELECT set_config('jit', 'off', false) WHERE current_setting('jit', true) IS NOT NULL`,j=e=>`
  SELECT set_config(split_part(setting, '=', 1), substr(setting, strpos(setting, '=') + 1), false)
  FROM pg_db_role_setting JOIN pg_roles r ON r.oid = setrole, unnest(setconfig) AS setting
  WHERE rolname = ${u(e)} AND setting !~ '^role='
    AND setdatabase IN (0, (SELECT oid FROM pg_database WHERE datname = current_database()))
  ORDER BY setdatabase`,ae=e=>`
  SET ROLE ${p(e)};
  SELECT set_config('search_path', coalesce(string_agg(quote_ident(name), ', '), ''), false)
  FROM unnest(current_schemas(false)) AS name;
  RESET ROLE`,ie=e=>`
  WITH RECURSIVE ${A}
  SELECT format('ALTER TABLE ONLY %s', tgrelid::regclass), string_agg(format('DISABLE TRIGGER %I', tgname), ', '),
    string_agg(format('ENABLE TRIGGER %I', tgname), ', ')
  FROM pg_trigger JOIN pg_constraint k ON k.oid = tgconstraint JOIN families ON id = tgrelid
  JOIN pg_class c ON c.oid = tgrelid
  WHERE contype = 'f' AND relkind = 'r' AND tgenabled = 'O' AND family = ANY ('{${e.map(t=>t.family)}}')
  GROUP BY tgrelid ORDER BY tgrelid`;function oe(e){if(!(e instanceof q.DatabaseError)||e.severity!=="ERROR")return e;if(e.code===ne)return D(e);let t=/^COPY .*?, line \d+, (column .*?):/m.exec(e.where??"")?.[1],o=`${e.message}${t?` (${t})`:""}.${e.detail?` ${e.detail}`:""}`;return new g(o,{hint:e.hint,cause:e})}function re({type:e},t){return e==="money"?`${t}::numeric::text`:e==="inet"?t:/^timestamp.* with time zone$/.test(e)?`regexp_replace(${t}::text, '^(\\d{4}-.*)\\+00$', '\\1 +0000')`:`${t}::text`}function le(e,t){let o=H(e),c=()=>i(`${j(t)}; ${se}; ${ae(t)}`),m=async n=>(await i(n)).at(-1)?.rows??[];async function i(n,r){try{return await k(e,{text:n,data:r})}catch(s){throw oe(s)}}async function E(n,r,s){let a=n.isOpenToUser||r.includes(N)?p(t):"NONE";try{let d=r.includes(N);return d&&await i("SAVEPOINT dbrig"),(await i(`${d?"SELECT":"SAVEPOINT dbrig"}; SET ROLE ${a}; ${r}; RESET ROLE; RELEASE dbrig`,s)).slice(2,-2)}catch(d){throw d instanceof g&&await i("ROLLBACK TO dbrig; RELEASE dbrig"),d}}async function l(n){n.length!==0&&await i(`SET LOCAL session_replication_role = replica; ${n.join(";")}; RESET session_replication_role`)}return{prepare:c,query:m,literal:_,textOf:re,catalogue:()=>P(e,t),describe:async n=>(await i(n)).at(-1)?.columns??[],async beginReading(){await i("BEGIN ISOLATION LEVEL REPEATABLE READ, READ ONLY")},async*stream(n){await i(`DECLARE dbrig NO SCROLL CURSOR FOR ${n}`);for(let r=!0;r;){let s=await m(`FETCH ${U} FROM dbrig`);r=s.length===U,yield s}await i("CLOSE dbrig")},async insert(n,r,s){let{text:a,data:d}=b(n,r,s);await E(n,a,d)},async update(n,r){let s=r.map(a=>/^(UPDATE|DELETE)/.test(a)?`${a} RETURNING 1`:a).join(";");return(await E(n,s)).map(({rows:a})=>a.length>0)},async withoutForeignKeys(n,r){let s=await m(ie(n));await l(s.map(([a,d])=>`${a} ${d}`)),await r(),await i("SET CONSTRAINTS ALL IMMEDIATE; SET CONSTRAINTS ALL DEFERRED").catch(a=>{throw a instanceof g?new C(`A deferred constraint fails: ${a.message}`,{cause:a}):a}),await l(s.map(([a,,d])=>`${a} ${d}`))},async advanceSequences(n){let{sequences:r,isOld:s}=n;for(let{column:a,sql:d}of r){let f=s?`(SELECT min_value, max_value, increment_by FROM ${d}) own (seqmin, seqmax, seqincrement)`:`(SELECT * FROM pg_sequence WHERE seqrelid = ${u(d)}::regclass) own`,[[T]=[]]=await m(`
          SELECT greatest(seqmin, least(seqmax, reached))::bigint FROM ${f}, ${d}, LATERAL (
            SELECT CASE WHEN seqincrement > 0 THEN (SELECT max(${a.sql}) FROM ${n.sql})
              ELSE (SELECT min(${a.sql}) FROM ${n.sql}) END::numeric AS reached) ends
          WHERE (reached - last_value) * sign(seqincrement) >= is_called::int`);T&&await l([`ALTER SEQUENCE ${d} RESTART`,`SELECT setval(${u(d)}, ${T})`])}},async shareWithUser(n){await l([`GRANT INSERT ON ${n.sql} TO ${p(t)}`])},async lend(n){await i(`RESET ALL; ${j(t)}; SET SESSION AUTHORIZATION ${p(t)}`),await n(o),await o.reset(),await c()}}}var Ce=({admin:e,user:t},o,c)=>M(e,o,async m=>{let i=le(m,t.username);return await i.prepare(),c(i)});export{Ce as withTables};
