import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{a,b,c,d}from"./YZ4YU7EL.js";import"./JEJO3IIE.js";import"./G5JXJVBL.js";import"./PR3QRIJH.js";import"./VMTLJXZI.js";import"./YAXJF53R.js";import"./IXH2G4BB.js";export{a as dockerClient,c as engineFailure,d as reachEngine,b as statusOf};
