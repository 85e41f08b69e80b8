import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{b as a,c as b,d as c}from"./CFF6GSBI.js";import"./2PNB5ATB.js";import"./IXH2G4BB.js";export{b as connect,a as quoteName,c as withClient};
