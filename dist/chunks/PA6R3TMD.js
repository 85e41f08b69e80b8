import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{a,b,c,d,e}from"./PLD2JCCN.js";import"./3WSXUICC.js";import"./IKCDA2PA.js";import"./TZEZFFSS.js";import"./IXH2G4BB.js";export{c as endingOf,e as queries,d as runClient,b as runInside,a as withoutPassword};
