import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{a as e}from"./GCIHOVM2.js";function o(t,n){return t.replace(/\{\{(\w+)\}\}/g,(s,r)=>{if(!Object.hasOwn(n,r))throw new Error(`The parameter ${r} has no value.`);return String(n[r])})}function c(t,n){return Object.entries(n).map(([r,i])=>`${r}=${e(i)}
`).join("")+t.replace(/^ *#.*\n/gm,"")}export{o as a,c as b};
