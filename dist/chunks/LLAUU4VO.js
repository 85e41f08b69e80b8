import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{a,b,c}from"./7H4WCZ4C.js";import"./DG5T5FTV.js";import"./64AHZPRK.js";import"./XRSRGG3S.js";import"./4KRBCVSY.js";import"./IKCDA2PA.js";import"./YAXJF53R.js";import"./IXH2G4BB.js";export{b as copiedFilesOf,c as optionFilesOf,a as readSettingsFile};
