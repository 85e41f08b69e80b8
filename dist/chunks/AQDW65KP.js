import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{b as a}from"./DHSSUR5Q.js";import"./I6GTTOY7.js";import"./BUQGSSKM.js";import"./HABELD35.js";import"./HU3HMF5R.js";import"./YAXJF53R.js";import"./IXH2G4BB.js";export{a as collect};
