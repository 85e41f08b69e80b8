import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{a,b,c}from"./WCJDG2SK.js";import"./B3GUZWTK.js";import"./PUNSVDNL.js";import"./YOL4W7S2.js";import"./BQ6DR4AZ.js";import"./YAXJF53R.js";import"./IXH2G4BB.js";export{a as SCRIPT_OPTIONS,b as sessionOn,c as sqlEngine};
