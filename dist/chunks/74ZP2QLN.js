import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{a,b,c}from"./OOH22HLF.js";import"./ULAATC5W.js";import"./64AHZPRK.js";import"./PSEAEKUR.js";import"./KXQACZKI.js";import"./IKCDA2PA.js";import"./YAXJF53R.js";import"./IXH2G4BB.js";export{b as copiedFilesOf,c as optionFilesOf,a as readSettingsFile};
