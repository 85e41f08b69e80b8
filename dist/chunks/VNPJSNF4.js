import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
var e=process.platform!=="win32";function r(o){if(!(o.pid===void 0||o.exitCode!==null||o.signalCode!==null))try{process.kill(e?-o.pid:o.pid,"SIGKILL")}catch{}}export{e as a,r as b};
