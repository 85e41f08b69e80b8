import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{b as a}from"./NOLOMWI5.js";import"./2KZ45C3J.js";import"./TPW5M645.js";import"./Q3U2N7WP.js";import"./HU3HMF5R.js";import"./YAXJF53R.js";import"./IXH2G4BB.js";export{a as collect};
