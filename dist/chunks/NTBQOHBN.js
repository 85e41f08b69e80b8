import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{a,b}from"./3WUMAGA3.js";import"./PYETXJZB.js";import"./TZEZFFSS.js";import"./IXH2G4BB.js";export{a as configDirectory,b as findEndpoint};
