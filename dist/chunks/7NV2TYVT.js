import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{c as o}from"./AHC27EI6.js";import{b as t}from"./Y5RNGCPH.js";import{appendFileSync as c,existsSync as s,readFileSync as m}from"node:fs";function a(r,e,i){c(o(r.directory,e,"copies"),`${JSON.stringify(i)}
`)}function d(r,e){let i=o(r.directory,e,"copies"),n=s(i)?m(i,"utf8").split(`
`).filter(Boolean):[];return[...new Set([...t(e.spec),...n.map(p=>JSON.parse(p))])]}export{a,d as b};
