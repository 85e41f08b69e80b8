import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
var i=["rider","testfixtures"];function s({database:e,copies:n}){return Array.from({length:n},(r,t)=>`${e}_${t+1}`)}export{i as a,s as b};
