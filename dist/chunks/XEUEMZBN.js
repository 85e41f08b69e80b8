import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
var i="SET SESSION sql_mode = ''",o=t=>`'${t.replace(/['\\]/g,"$&$&")}'`,r=(t,n="%")=>`${o(t)}@${o(n)}`;function a(t,n){let e=[...new Set([r("root","localhost"),r("root"),r(t)])].map(c=>`ALTER USER IF EXISTS ${c} IDENTIFIED BY ${o(n)}`);return["SET NAMES utf8mb4",i,...e]}function g(t,n){return a(t,n).map(s=>`${s};
`).join("")}export{i as a,o as b,r as c,a as d,g as e};
