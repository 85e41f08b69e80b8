import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
async function s({spec:a,user:n,admin:r},t,i){if(a.migrateCommand){for(let e of await t())if(!(e===n.username||e===r.username)&&await i({...n,username:e}))return`the account ${e} may have this run's password`}}export{s as a};
