import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{b as a}from"./CAIDKAKF.js";import"./V7HDCMM5.js";import"./AHC27EI6.js";import"./KOTM6C6P.js";import"./5SZCHEIX.js";import"./TZEZFFSS.js";import"./IXH2G4BB.js";export{a as collect};
