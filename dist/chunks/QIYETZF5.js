import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
function s(t,n){let[e,...r]=t;return e===void 0||e.startsWith("-")?{executable:n,rest:t}:{executable:e,rest:r}}export{s as a};
