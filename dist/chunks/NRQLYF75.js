import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{b as a,c as b,d as c,e as d}from"./Y2L3S4F6.js";import"./IXH2G4BB.js";export{c as connect,a as quoteName,b as quoteText,d as withClient};
