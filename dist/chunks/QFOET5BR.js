import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{a,b,c}from"./KXN7TQ4H.js";import"./2PNB5ATB.js";import"./IXH2G4BB.js";export{b as connect,a as quoteText,c as withClient};
