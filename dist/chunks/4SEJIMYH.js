import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{a as e}from"./TZEZFFSS.js";var t=class extends e{constructor(n,r){super(`Port ${n} is taken.`,{hint:'Stop what listens there, or leave "port" out to get a free one.',cause:r})}};export{t as a};
