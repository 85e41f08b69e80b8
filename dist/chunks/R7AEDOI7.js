import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import"./IXH2G4BB.js";var r={reader:s=>t=>{let e=/^ERROR .*? - (.*)/.exec(t)?.[1];e&&s({kind:"error",message:e})},blindSpot:"This server does not log the statements that it refuses."};export{r as witness};
