import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
var a=["docker","native"];var n=(e,t)=>e==="always"||e==="on-failure"&&t;export{a,n as b};
