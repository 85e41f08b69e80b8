import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{a}from"./2PNB5ATB.js";import"./IXH2G4BB.js";export default a();
