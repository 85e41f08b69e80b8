import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import"./IXH2G4BB.js";import{createReadStream as r}from"node:fs";import{pipeline as t}from"node:stream";import{createGunzip as i}from"node:zlib";function p(e){return t(r(e),i({chunkSize:64*1024}),()=>{})}export{p as decompress};
