import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{a,b,c}from"./247HBDMD.js";import"./DG5T5FTV.js";import"./64AHZPRK.js";import"./PUNSVDNL.js";import"./YOL4W7S2.js";import"./4KRBCVSY.js";import"./IKCDA2PA.js";import"./YAXJF53R.js";import"./IXH2G4BB.js";export{b as copiedFilesOf,c as optionFilesOf,a as readSettingsFile};
