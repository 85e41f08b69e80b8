import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
function s(e,r){let[t,...n]=e;return t===void 0||t.startsWith("-")?{executable:r,rest:e}:{executable:t,rest:n}}export{s as a};
