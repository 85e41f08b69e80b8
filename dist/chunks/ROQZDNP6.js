import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{a,b}from"./37QPNMJS.js";import"./SXQJNTUW.js";import"./QAP6JIJ4.js";import"./YG53NELK.js";import"./3I5TQVVE.js";import"./TZEZFFSS.js";import"./IXH2G4BB.js";export{b as writeFindings,a as writeSummary};
