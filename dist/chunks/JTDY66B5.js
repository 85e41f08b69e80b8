import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
var e=["docker","native"];export{e as a};
