import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{a,b}from"./CZJF6ZBO.js";import"./FT5CFGZI.js";import"./MXRGZPN5.js";import"./3I5TQVVE.js";import"./SXU2YM4O.js";import"./GCIHOVM2.js";import"./TZEZFFSS.js";import"./IXH2G4BB.js";export{b as administration,a as createKeyspace};
