import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{a,b,c,d}from"./5HEJQMPH.js";import"./6OEJPOOE.js";import"./IKCDA2PA.js";import"./YAXJF53R.js";import"./IXH2G4BB.js";export{b as endingOf,d as queries,c as runClient,a as runInside};
