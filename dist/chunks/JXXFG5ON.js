import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
var i=["plain","flyway","golang-migrate","dbmate","goose","prisma","drizzle"];function s({database:e,copies:n}){return Array.from({length:n},(t,r)=>`${e}_${r+1}`)}export{i as a,s as b};
