import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{i as r}from"./G3FUPGXL.js";async function s(t,o,a){for(let{runtime:i,uncached:e}of t.members)e!==void 0&&await(await r(i)).keep?.(e,o,a)}export{s as a};
