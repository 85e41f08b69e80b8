import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{b as a,c as b}from"./PAF756R2.js";import"./IXH2G4BB.js";export{a as connect,b as withClient};
