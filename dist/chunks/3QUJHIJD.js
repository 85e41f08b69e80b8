import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{e as a,f as b,g as c,h as d}from"./ZKNUSWN3.js";import"./JEJO3IIE.js";import"./G5JXJVBL.js";import"./YAXJF53R.js";import"./IXH2G4BB.js";export{a as dockerClient,c as engineFailure,d as reachEngine,b as statusOf};
