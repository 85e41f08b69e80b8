import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{a,b}from"./GY5FHW73.js";import"./NKTBKNZG.js";import"./AGNEGHQ2.js";import"./WWCVTJHK.js";import"./YOL4W7S2.js";import"./LHEQW5MP.js";import"./TZEZFFSS.js";import"./IXH2G4BB.js";export{a as parseTree,b as readTree};
