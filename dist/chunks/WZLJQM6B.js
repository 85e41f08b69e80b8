import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{c as o}from"./BQ6DR4AZ.js";var a=["ibtmp1","*.pid","*.sock.lock","*.ibt"],i="SET SESSION sql_mode = ''",r=(t,n="%")=>`${o(t)}@${o(n)}`;function S(t,n){let e=[...new Set([r("root","localhost"),r("root"),r(t)])].map(c=>`ALTER USER IF EXISTS ${c} IDENTIFIED BY ${o(n)}`);return["SET NAMES utf8mb4",i,...e]}function p(t,n){return S(t,n).map(s=>`${s};
`).join("")}export{a,i as b,r as c,S as d,p as e};
