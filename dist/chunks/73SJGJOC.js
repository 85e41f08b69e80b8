import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{a,b}from"./M5I3QGHR.js";import"./IKCDA2PA.js";import"./GERVKMTF.js";import"./TZEZFFSS.js";import"./IXH2G4BB.js";export{a as oneSource,b as resolveSources};
