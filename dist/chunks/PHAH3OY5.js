import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
var a=new WeakMap;function s(e){let o=a.get(e)??{};return a.set(e,o),o}export{s as a};
