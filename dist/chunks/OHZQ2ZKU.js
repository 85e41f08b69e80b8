import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
var e=t=>`"${t.replaceAll('"','""')}"`,r=t=>`E'${t.replace(/['\\]/g,"$&$&")}'`;export{e as a,r as b};
