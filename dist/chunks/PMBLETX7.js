import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{a}from"./KOSM3E3P.js";import"./IBN5BEDI.js";import"./KLMQFJHO.js";import"./GR2L6HTG.js";import"./BKG3SKJO.js";import"./PKPMJIZB.js";import"./XEUEMZBN.js";import"./5LY5EGMP.js";import"./IKCDA2PA.js";import"./KXQACZKI.js";import"./YAXJF53R.js";import"./IXH2G4BB.js";export{a as loadConfig};
