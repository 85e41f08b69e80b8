import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{d as a,e as b}from"./Z5UAHARB.js";import"./GMEYGVUA.js";import"./D55JTQAA.js";import"./IKCDA2PA.js";import"./AHO32PCF.js";import"./TZEZFFSS.js";import"./IXH2G4BB.js";export{b as cacheSize,a as settingsOf};
