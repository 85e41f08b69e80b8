import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{b as a,c as b}from"./JI55LKV7.js";import"./B3GUZWTK.js";import"./PUNSVDNL.js";import"./YOL4W7S2.js";import"./OHZQ2ZKU.js";import"./YAXJF53R.js";import"./IXH2G4BB.js";export{a as sessionOn,b as sqlEngine};
