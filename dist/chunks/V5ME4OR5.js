import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{a,b}from"./NPLMNVLV.js";import"./NKTBKNZG.js";import"./TPQE24D7.js";import"./WWCVTJHK.js";import"./5OMPUW6N.js";import"./YOL4W7S2.js";import"./YAXJF53R.js";import"./IXH2G4BB.js";export{a as parseTree,b as readTree};
