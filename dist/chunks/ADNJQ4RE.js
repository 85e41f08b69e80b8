import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{d as e}from"./S52SOBAY.js";import{d as r}from"./EN2EJLSF.js";function w(o,n,a,s){return r(o.open(n.user,s.signal),async i=>{let t=[];return await e(i,{chunks:[a]},s,{onRows:p=>t.push(...p)}),t})}export{w as a};
