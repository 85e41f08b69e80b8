import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{a as l}from"./EPKY3NJF.js";import{b as c}from"./B7V77CAV.js";import"./JRP6ADFL.js";import"./F3PMRKL7.js";import"./7VANG72C.js";import"./K3ACRNX2.js";import"./OHZQ2ZKU.js";import"./UJ5DY5UN.js";import"./KI6SOCJ5.js";import"./BQ6DR4AZ.js";import"./CSANHWR7.js";import"./BVRJFT6A.js";import"./QIYETZF5.js";import"./Y2P53GHV.js";import"./E5DGGYFP.js";import"./3WSXUICC.js";import"./IKCDA2PA.js";import"./KOTM6C6P.js";import"./Y5RNGCPH.js";import"./PYETXJZB.js";import"./MXRGZPN5.js";import"./3I5TQVVE.js";import{b as m}from"./SXU2YM4O.js";import"./GCIHOVM2.js";import{b as s}from"./TZEZFFSS.js";import"./IXH2G4BB.js";var h=`#!/bin/sh
# Runs "$@" in a server's container, with a home folder that holds its login. client.ts assigns $aliases.
# DBRIG_FILE_n names each file, and DBRIG_TEXT_n has its content.
# shellcheck disable=SC2154
for other in $aliases; do
  command -v "$other" >/dev/null || continue
  shift
  set -- "$other" "$@"
  break
done
command -v "$1" >/dev/null || {
  echo "dbrig: error: The image has no program named $1." >&2
  exit 127
}
[ "$DBRIG_FILE_0" ] || exec "$@"
HOME=$(mktemp -d) || exit
export HOME
trap 'rm -rf "$HOME"' EXIT
trap : INT
count=0
while eval "file=\\$DBRIG_FILE_$count text=\\$DBRIG_TEXT_$count" && [ "$file" ]; do
  (umask 077 && mkdir -p "$(dirname "$HOME/$file")" && printf %s "$text" >"$HOME/$file") || exit
  count=$((count + 1))
done
"$@"
`;async function T($,t,n){let{spec:i,user:f,execute:r}=l($);if(!r){let o="Run a client of this machine with the variables of `dbrig env`.";throw new s(`${i.name} runs natively, so it has no image whose programs could run.`,{hint:o})}let e=c(i.engine).client?.(t,f);if(!e){if(t.length===0)throw new s(`The ${i.engine} engine has no interactive client.`,{hint:"Name one: `dbrig exec -- PROGRAM`."});return(await r(t,n)).status}let d=Object.entries(e.home??{}).flatMap(([o,g],a)=>[[`DBRIG_FILE_${a}`,o],[`DBRIG_TEXT_${a}`,g]]),u=m(h,{aliases:e.aliases?.join(" ")??""}),p={...n.env,...e.env,...Object.fromEntries(d)};return(await r(["sh","-c",u,"dbrig",...e.words],{...n,env:p})).status}export{T as runClient};
