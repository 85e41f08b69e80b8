import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
function e(r){return`'${r.replaceAll("'","'\\''")}'`}function l(r,t){return r.replace(/\{\{(\w+)\}\}/g,(s,n)=>{if(!Object.hasOwn(t,n))throw new Error(`The parameter ${n} has no value.`);return String(t[n])})}function c(r,t){return Object.entries(t).map(([n,i])=>`${n}=${e(i)}
`).join("")+r.replace(/^ *#.*\n/gm,"")}export{e as a,l as b,c};
