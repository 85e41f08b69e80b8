import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{d as S}from"./WS3IYGJU.js";import{c}from"./PAF756R2.js";import{a as p}from"./5NCFDSUX.js";import"./PLH46IL7.js";import{a as O}from"./OHZQ2ZKU.js";import"./PYETXJZB.js";import"./SXU2YM4O.js";import"./GCIHOVM2.js";import"./TZEZFFSS.js";import"./IXH2G4BB.js";var R=`
  BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY;
  SET statement_timeout = 0; SET lock_timeout = '5s'; SET ROLE NONE; SET search_path = public; SET row_security = off;
  SET TimeZone = UTC; SET DateStyle = ISO; SET IntervalStyle = postgres; SET extra_float_digits = 3; SET bytea_output = hex`,l=`
  SELECT c.oid::regclass AS name, coalesce(json_agg(attname ORDER BY attnum) FILTER (WHERE attnum > 0), '[]') AS columns,
    coalesce(json_agg(attname ORDER BY attnum) FILTER (WHERE attnum = ANY (indkey)), '[]') AS key
  FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
    JOIN pg_attribute ON attrelid = c.oid AND NOT attisdropped LEFT JOIN pg_index ON indrelid = c.oid AND indisprimary
  WHERE (relkind = 'r' OR relkind = 'm' AND relispopulated)
    AND nspname !~ '^pg_' AND nspname NOT IN ('information_schema', 'dbrig')
  GROUP BY c.oid`,T=t=>t.map(s=>`${O(s)}::text`),u=t=>`md5(ROW(${T(t)})::text)`;function d(t,{signal:s},o){return c(t,s,async a=>{await a.query(R);let{rows:n}=await a.query(l);return o({tables:new Map(n.map(e=>[e.name,{columns:JSON.parse(e.columns),key:JSON.parse(e.key)}])),async checksum(e,r){let i=`('x' || left(${u(r)}, 15))::bit(60)::bigint`;return(await a.query(`SELECT concat(count(*), ' ', sum(${i})) AS sum FROM ONLY ${e}`)).rows[0].sum},async*rows(e,{columns:r,key:i}){let N=[`${u(i)} COLLATE "C"`,...T(r)];await a.query(`DECLARE walk NO SCROLL CURSOR FOR SELECT ${N} FROM ONLY ${e} ORDER BY 1`);for(let m=!0;m;){let E=await a.query({text:"FETCH 1000 FROM walk",rowMode:"array"});yield*E.rows,m=E.rows.length>0}await a.query("CLOSE walk")}})})}var w=p((t,s,o,a)=>S(t,o,n=>d({...t.admin,database:n},o,e=>d({...t.admin,database:s},o,r=>a(e,r)))));export{w as contents};
