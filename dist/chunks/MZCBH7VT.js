import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{a,b}from"./LS3QF2XJ.js";import"./NKTBKNZG.js";import"./MRFFQZIA.js";import"./WWCVTJHK.js";import"./YOL4W7S2.js";import"./L343G43N.js";import"./YAXJF53R.js";import"./IXH2G4BB.js";export{a as parseTree,b as readTree};
