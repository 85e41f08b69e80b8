import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{p as a,q as b}from"./IBN5BEDI.js";import"./IKCDA2PA.js";import"./YAXJF53R.js";import"./IXH2G4BB.js";export{b as cacheSize,a as settingsOf};
