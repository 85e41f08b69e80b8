import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{d as a,e as b}from"./FASCPXCJ.js";import"./BF5W3YJD.js";import"./JTDY66B5.js";import"./IKCDA2PA.js";import"./YAXJF53R.js";import"./IXH2G4BB.js";export{b as cacheSize,a as settingsOf};
