import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{a,b,c,d}from"./ZDB2KOZJ.js";import"./2PNB5ATB.js";import"./IXH2G4BB.js";export{c as connect,a as quoteName,b as quoteText,d as withClient};
