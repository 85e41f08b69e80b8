import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{b as a}from"./XCPTPRVR.js";import"./PN5HLCND.js";import"./YAXJF53R.js";import"./IXH2G4BB.js";export{a as collect};
