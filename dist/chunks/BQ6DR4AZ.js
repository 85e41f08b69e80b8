import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
var r=t=>`\`${t.replaceAll("`","``")}\``,e=t=>`_utf8mb4 X'${Buffer.from(t).toString("hex")}'`,n=t=>`'${t.replace(/['\\]/g,"$&$&")}'`;export{r as a,e as b,n as c};
