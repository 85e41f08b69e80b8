import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{a as S,b as A,c as N,d as L}from"./WS3IYGJU.js";import{c as T}from"./PAF756R2.js";import"./PLH46IL7.js";import"./OHZQ2ZKU.js";import"./PYETXJZB.js";import"./SXU2YM4O.js";import"./GCIHOVM2.js";import{a as p,d as g}from"./TZEZFFSS.js";import"./IXH2G4BB.js";var R=`#!/bin/sh
# Restores the archive on stdin, without what served dbrig_reset(): that knows tables by ids which no dump keeps.
set -e
cd "$(mktemp -d)"
trap 'rm -r "$PWD"' EXIT
cat >archive
pg_restore --list archive >all
grep -Ev ' TRIGGER .* dbrig_track| pg_catalog .*dbrig_reset' all >wanted || :
pg_restore --exit-on-error --use-list wanted --dbname "dbname='$PGDATABASE'" archive
`;var _=`-- The statements that make the server's roles again, without their passwords. $1 lists those that dbrig makes itself.
SELECT statement FROM (
  SELECT 1, format('CREATE ROLE %I ', rolname) || concat_ws(' ',
      CASE WHEN rolsuper THEN 'SUPERUSER' END, CASE WHEN NOT rolinherit THEN 'NOINHERIT' END,
      CASE WHEN rolcreaterole THEN 'CREATEROLE' END, CASE WHEN rolcreatedb THEN 'CREATEDB' END,
      CASE WHEN rolcanlogin THEN 'LOGIN' END, CASE WHEN rolreplication THEN 'REPLICATION' END,
      CASE WHEN rolbypassrls THEN 'BYPASSRLS' END)
    FROM pg_roles WHERE rolname !~ '^pg_' AND rolname <> ALL ($1)
  UNION ALL
  SELECT 2, format('GRANT %s TO %s %s', roleid::regrole, member::regrole, CASE WHEN admin_option THEN 'WITH ADMIN OPTION' END)
    FROM pg_auth_members WHERE pg_get_userbyid(member) !~ '^pg_'
) AS steps (position, statement) ORDER BY position
`;var O="42710",w=`
  SELECT format('CREATE DATABASE %I TEMPLATE template0 ENCODING %L LC_COLLATE %L LC_CTYPE %L', $2::text,
      pg_encoding_to_char(encoding), datcollate, datctype)
    || CASE fields ->> 'datlocprovider'
      WHEN 'i' THEN format(' LOCALE_PROVIDER icu ICU_LOCALE %L', coalesce(fields ->> 'datlocale', fields ->> 'daticulocale'))
      WHEN 'b' THEN format(' LOCALE_PROVIDER builtin BUILTIN_LOCALE %L', fields ->> 'datlocale') ELSE '' END AS statement
  FROM pg_database d, to_jsonb(d) AS fields WHERE datname = $1`,H=`
  SELECT format('INSERT INTO pg_db_role_setting SELECT %s, %L::regrole, %L FROM pg_database WHERE datname = %L
      AND NOT EXISTS (SELECT FROM pg_db_role_setting WHERE setdatabase = %1$s AND setrole = %2$L::regrole)',
    CASE setdatabase WHEN 0 THEN '0' ELSE 'pg_database.oid' END, setrole::regrole, setconfig, $2::text) AS statement
  FROM pg_db_role_setting WHERE setdatabase IN (0, (SELECT oid FROM pg_database WHERE datname = $1))`;async function b({execute:e,admin:t},i,r,s){if(!e)throw new p("It needs the pg_dump of a container, and this server runs natively.");let n={PGHOST:"127.0.0.1",PGDATABASE:i,PGUSER:t.username,PGPASSWORD:t.password},{status:o,stderr:E}=await e(r,{...s,env:n});if(o!==0)throw new p(E.trim()||`The program ended with status ${o}.`)}async function h(e,t,i,r,{signal:s}){let{spec:n,admin:o,user:E}=e,m=["pg_dump","--format=custom","--compress=0","--lock-wait-timeout=5000",...n.reset?["--exclude-schema=dbrig"]:[]];return await b(e,t,m,{signal:s,onOutput:r}),T({...o,database:t},s,async l=>{let a=async(d,c=[t,i])=>(await l.query(d,c)).rows.map(C=>C.statement);return{making:[...await a(_,[[o.username,E.username]]),...await a(w)],finishing:[...await a(S),...await a(H)],hypertables:(await a("SELECT 1 AS statement FROM pg_extension WHERE extname = 'timescaledb'",[])).length>0}})}var F={dump:(e,t,i,r)=>t===void 0?L(e,r,s=>h(e,s,e.spec.database,i,r)):h(e,t,t,i,r),async load(e,t,i,r,s){let{making:n,finishing:o,hypertables:E}=r,m={...e,admin:{...e.admin,database:t}},l=a=>T(m.admin,s.signal,d=>d.query(a));await N(m,s,async a=>{await A(a,t);for(let d of n)await a.client.query(d).catch(c=>g(c)===O||Promise.reject(c))}),E&&await l("CREATE EXTENSION IF NOT EXISTS timescaledb; SELECT timescaledb_pre_restore()"),await b(e,t,["sh","-c",R],{signal:s.signal,input:[i]}),E&&await l("SELECT timescaledb_post_restore()"),await N(m,s,({client:a})=>a.query(o.join(";")))}};export{F as snapshots};
