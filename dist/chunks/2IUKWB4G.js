import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{b as a}from"./HMXPKK2H.js";import"./I6GTTOY7.js";import"./BUQGSSKM.js";import"./CNSJLTY6.js";import"./HU3HMF5R.js";import"./YAXJF53R.js";import"./IXH2G4BB.js";export{a as collect};
