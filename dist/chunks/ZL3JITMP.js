import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{a as r}from"./CNSJLTY6.js";async function s(o,t,a){for(let{runtime:i,uncached:e}of o.members)e!==void 0&&await(await r(i)).keep?.(e,t,a)}export{s as a};
