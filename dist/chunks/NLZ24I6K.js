import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{b as a,c as b}from"./VW7UHSF6.js";import"./5SQT3JSM.js";import"./OHZQ2ZKU.js";import"./JCUGLWP5.js";import"./YOL4W7S2.js";import"./YAXJF53R.js";import"./IXH2G4BB.js";export{a as sessionOn,b as sqlEngine};
