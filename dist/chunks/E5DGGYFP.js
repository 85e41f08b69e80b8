import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
function r(e){let[,g,n=""]=/^\/(.+)\/(i?)$/s.exec(e)??[];return new RegExp(g??e.replace(/[$()*+.?[\\\]^{|}]/g,"\\$&"),`gm${n}`)}export{r as a};
