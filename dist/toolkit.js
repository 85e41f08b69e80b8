import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{a as o}from"./chunks/TKSZPGDO.js";import{b as c}from"./chunks/SXU2YM4O.js";import"./chunks/GCIHOVM2.js";import{c as a}from"./chunks/TZEZFFSS.js";import"./chunks/IXH2G4BB.js";import{subscribe as C}from"node:diagnostics_channel";import{basename as E}from"node:path";import{existsSync as b,mkdirSync as w,realpathSync as k,writeFileSync as v}from"node:fs";import{basename as T,delimiter as f,join as d,resolve as x}from"node:path";var p=`#!/bin/sh
# Takes the GNU options that @actions/cache uses, and runs BusyBox's tar, whose path is $tar.
# shellcheck disable=SC2154
mode='' archive='' folder=. list='' program=gzip
while [ $# -gt 0 ]; do
  case $1 in
    -cf | -xf | -tf) mode=$1 archive=$2 && shift ;;
    -C) folder=$2 && shift ;;
    --files-from) list=$2 && shift ;;
    --exclude) shift ;;
    --use-compress-program) program=zstd && shift ;;
  esac
  shift
done
# The list has one name, and not every build takes -T. A pipe would hide the failure of its first program.
plain=$archive.tar
trap 'rm -f "$plain"' EXIT
if [ "$mode" = -cf ]; then
  "$tar" -cf "$plain" -C "$folder" "$(cat "$list")" && "$program" -c "$plain" >"$archive"
else
  "$program" -dc "$archive" >"$plain" && "$tar" "$mode" "$plain" -C "$folder"
fi
`;var m=process.env.PATH??"";function l(){let e=m.split(f).map(i=>d(i,"tar")).find(b);if(!e||!T(k(e)).startsWith("busybox"))return;let s=x("bin");w(s,{recursive:!0}),v(d(s,"tar"),`#!/bin/sh
${c(p,{tar:e})}`,{mode:493}),process.env.PATH=`${s}${f}${m}`}async function O(e){if(e.kind==="upload"){Object.keys(process.env).some(y=>/^https?_proxy$/i.test(y))&&Object.assign(globalThis,{dbrigUndici:(await import("./chunks/MZZUPZKV.js")).default});let{default:u}=await import("./chunks/YDQR6BPV.js"),{name:n,retentionDays:$}=e.options;return await u.uploadArtifact(n,e.files,e.root,{retentionDays:$}),n}e.kind!=="find"&&l();let{restoreCache:s,saveCache:i}=await import("./chunks/MF7UQUPI.js");if(e.kind==="save")return await i([o],e.key)===-1?void 0:e.key;let{keys:t,kind:h}=e;return s([o],t[0]??"",t,{lookupOnly:h==="find"})}function r(e){process.send?.(e)}C("http.client.response.finish",e=>{let{statusCode:s=500}=e.response;s<300&&r({kind:"answered"})});process.on("disconnect",()=>process.kill(process.platform==="win32"?process.pid:-process.pid,"SIGKILL"));process.stdout.write=e=>(r({kind:"wrote",text:Buffer.from(e).toString().trim()}),!0);process.on("message",async({errand:e,workspace:s})=>{let i=process.cwd();try{process.chdir(s),Object.assign(process.env,{GITHUB_WORKSPACE:`../${E(s)}`,RUNNER_TEMP:".."});let t=await O(e).finally(()=>process.chdir(i));r({kind:"done",result:t})}catch(t){r({kind:"failed",why:a(t)})}});process.argv.includes("--stand-by")&&await import("./chunks/MF7UQUPI.js");
