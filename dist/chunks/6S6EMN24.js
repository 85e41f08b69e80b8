import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{a as e}from"./ADNJQ4RE.js";import{c as r}from"./5DBEGSRB.js";import"./S52SOBAY.js";import"./XKGL6X4P.js";import"./EN2EJLSF.js";import"./XRSRGG3S.js";import"./YAXJF53R.js";import"./IXH2G4BB.js";var p={query:(i,o,t)=>e(r,i,o,t)};export{p as queries};
