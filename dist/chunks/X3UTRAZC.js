import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{a,b}from"./Q56AE6YD.js";import"./NKTBKNZG.js";import"./ZJ2PZTMG.js";import"./WWCVTJHK.js";import"./YOL4W7S2.js";import"./LHEQW5MP.js";import"./YAXJF53R.js";import"./IXH2G4BB.js";export{a as parseTree,b as readTree};
