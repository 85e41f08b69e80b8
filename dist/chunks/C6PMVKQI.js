import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{a,b}from"./6D6SBDKG.js";import"./IKCDA2PA.js";import"./ZAUBRS44.js";import"./YAXJF53R.js";import"./IXH2G4BB.js";export{a as oneSource,b as resolveSources};
