import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
var e="/etc/dbrig-tls",t="/tmp/.dbrig-tls";function n(r){return`mkdir -p ${t} && cp ${e}/* ${t} && chmod 600 ${t}/*
[ "$(id -u)" != 0 ] || chown -R ${r} ${t}
`}var o=r=>r.replace(/pem$/,"jks"),s="changeit";export{e as a,t as b,n as c,o as d,s as e};
