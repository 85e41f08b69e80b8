import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{a,b}from"./CY3BEHG7.js";import"./PYETXJZB.js";import"./YAXJF53R.js";import"./IXH2G4BB.js";export{a as configDirectory,b as findEndpoint};
