import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{a,b,c}from"./O5POSIEX.js";import"./5SQT3JSM.js";import"./BQ6DR4AZ.js";import"./JCUGLWP5.js";import"./YOL4W7S2.js";import"./YAXJF53R.js";import"./IXH2G4BB.js";export{a as SCRIPT_OPTIONS,b as sessionOn,c as sqlEngine};
