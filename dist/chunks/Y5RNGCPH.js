import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
var r=["rider","testfixtures"];function s({database:e,copies:n}){return Array.from({length:n},(t,i)=>`${e}_${i+1}`)}function d({engine:e,password:n,adminPassword:t,env:i}){return e!=="generic"&&(n===""||t===""||i.POSTGRES_HOST_AUTH_METHOD==="trust")}export{r as a,s as b,d as c};
