import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{a as e}from"./OXMMKAQR.js";import{a as r}from"./WB2EP5FU.js";import"./RKNMJQQX.js";import"./ZJB7TSMW.js";import"./XKGL6X4P.js";import"./YAXJF53R.js";import"./IXH2G4BB.js";var p={query:(i,o,t)=>e(r,i,o,t)};export{p as queries};
