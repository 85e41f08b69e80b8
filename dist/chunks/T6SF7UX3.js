import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{a as r}from"./XGWW2VIO.js";import{c as e}from"./PLQOM2RB.js";import"./QLBEPVGM.js";import"./XKGL6X4P.js";import"./6LHZ6AIQ.js";import"./PSEAEKUR.js";import"./YAXJF53R.js";import"./IXH2G4BB.js";var p={query:(i,o,t)=>r(e,i,o,t)};export{p as queries};
