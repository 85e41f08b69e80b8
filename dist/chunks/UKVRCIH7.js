import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{a as r}from"./ADNJQ4RE.js";import{c as e}from"./OL676TQK.js";import"./S52SOBAY.js";import"./XKGL6X4P.js";import"./EN2EJLSF.js";import"./XRSRGG3S.js";import"./YAXJF53R.js";import"./IXH2G4BB.js";var p={query:(i,o,t)=>r(e,i,o,t)};export{p as queries};
