import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
function n(o){let r=performance.now();return t=>{let e=performance.now();e-r<3e3||(r=e,o.info(t()))}}export{n as a};
