import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{dirname as o,join as t}from"node:path";function i(r){return t(o(process.argv[1]??"."),`${r}.js`)}export{i as a};
