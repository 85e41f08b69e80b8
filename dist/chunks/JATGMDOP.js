import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{b as a}from"./MT7NFEK6.js";import"./O7J7YU3W.js";import"./BUQGSSKM.js";import"./YAXJF53R.js";import"./IXH2G4BB.js";export{a as collect};
