import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{b as a}from"./LGIEMDWI.js";import"./M33GDPMH.js";import"./YAXJF53R.js";import"./IXH2G4BB.js";export{a as collect};
