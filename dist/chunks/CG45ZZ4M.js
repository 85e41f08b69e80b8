import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{a as t}from"./YAXJF53R.js";var e=["SIGINT","SIGTERM","SIGHUP"],n=class extends t{signal;constructor(o){super(`Interrupted by ${o}.`),this.signal=o}};function l(){let r=new AbortController;for(let o of e)process.on(o,()=>r.abort(new n(o)));return r.signal}export{e as a,n as b,l as c};
