import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{d as a,e as b,f as c,g as d,h as e}from"./KBQOSUMP.js";import"./JEJO3IIE.js";import"./G5JXJVBL.js";import"./3WUMAGA3.js";import"./PYETXJZB.js";import"./TZEZFFSS.js";import"./IXH2G4BB.js";export{a as dockerClient,c as engineFailure,e as isPodman,d as reachEngine,b as statusOf};
