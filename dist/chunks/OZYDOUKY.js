import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{a as e}from"./YAXJF53R.js";var t=class extends e{constructor(r,n){super(`Port ${r} is taken.`,{hint:'Stop what listens there, or leave "port" out to get a free one.',cause:n})}};export{t as a};
