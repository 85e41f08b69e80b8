import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{a as K}from"./OS2VWUWI.js";import{a as z,b as $,c as J,d as P,e as k}from"./ZZ4SD2EF.js";import{e as G,f as V}from"./QD6TRGEL.js";import"./FXL6XV4M.js";import{c as W,d as f,e as u,f as g}from"./5XKENIIR.js";import"./JEJO3IIE.js";import"./G5JXJVBL.js";import{b as H}from"./CY3BEHG7.js";import{a as we}from"./IER3VIVJ.js";import"./XKGL6X4P.js";import{b as C}from"./4VAB4UPX.js";import{a as _,b as F}from"./DVYOZRHW.js";import"./H5AAKHX5.js";import"./OHZQ2ZKU.js";import"./PTJC5S6G.js";import"./TJJW6D7W.js";import"./WZLJQM6B.js";import"./BQ6DR4AZ.js";import"./TARTC3LP.js";import"./XMMQZGIC.js";import"./DHO5D6UR.js";import"./PYETXJZB.js";import"./YG53NELK.js";import"./E5DGGYFP.js";import"./6OEJPOOE.js";import"./IKCDA2PA.js";import{a as d,c as U}from"./YAXJF53R.js";import{d as ge}from"./IXH2G4BB.js";import{finished as be}from"node:stream/promises";var w="dbrig.server",x="dbrig.owner",A="dbrig.neighbour",Q=8,$e=6e4,b=()=>({abortSignal:AbortSignal.timeout($e)});function Y({Names:e},r){return e.some(n=>n.endsWith(`-${r}`))}function q(e,...r){return e.listContainers({all:!0,filters:{label:r},...b()})}async function v(e,r,n,t){try{let o=(await q(e,`${w}=${r}`)).find(a=>Y(a,r));return o&&await t(e.getContainer(o.Id))}catch(o){if(u(o)===404)return;throw g(n,o)}}async function E(e){let{State:r}=await e.inspect(b());return{running:r.Running,exitCode:r.Running?void 0:r.ExitCode,outOfMemory:r.OOMKilled,startedAt:r.StartedAt}}async function ye(e){return E(e).then(({running:r})=>!r,r=>u(r)===404)}async function X(e){let n=(await q(e,w,x)).filter(t=>Y(t,t.Labels[w]??""));return Promise.all(n.map(async({Labels:t,State:o})=>{let a=t[A];return{id:t[w]??"",owner:t[x]??"",running:o==="running",stranded:!!(a&&await ye(e.getContainer(a)))}}))}async function Z(e,{id:r},n){try{let t=await W(e,`/containers/${r}/wait`,{method:"POST",isStream:!0,abortSignal:n});await be(t.resume())}catch(t){throw g("watch the container",t)}}async function O(e){let r=Buffer.from(await e.logs({stdout:!0,stderr:!0,...b()})),n=[];for(let t=Q;t<=r.length;){let o=t+r.readUInt32BE(t-4);n.push(r.subarray(t,o)),t=o+Q}return Buffer.concat(n).toString()}async function ee(e){try{await e.remove({force:!0,v:!0,...b()})}catch(r){if(u(r)!==409)throw r;await e.wait({condition:"removed",...b()})}}import{readFileSync as ke}from"node:fs";import{hostname as ve}from"node:os";var Se=/\/([0-9a-f]{64})\/(?:userdata\/)?(hostname|hosts|resolv\.conf) \/etc\/\2 /;function Ie(e,r){return Se.exec(e)?.[1]??/^[0-9a-f]{12}$/.exec(r)?.[0]}function te(){try{return Ie(ke("/proc/self/mountinfo","utf8"),ve())}catch{return}}async function R(e,r,n){try{let t=await e.getContainer(r).inspect({abortSignal:n}),o=/^container:(.+)/.exec(t.HostConfig.NetworkMode??"")?.[1];return o?await R(e,o,n):t}catch(t){if(n.throwIfAborted(),u(t)===404)return;throw g("inspect the container that dbrig runs in",t)}}var S="127.0.0.1",Ce=/^(localhost|127(\.\d+){3}|0\.0\.0\.0|\[::1?\])$/i;function re(e,r,n){return Object.fromEntries(e.map((t,o)=>[`${t}/tcp`,[{HostIp:n,HostPort:String(o===0&&r||"")}]]))}function T(e,r){return{connect:(n,t)=>({PortBindings:re(n,t,r)}),reach({NetworkSettings:n},t){let o=a=>{let i=n.Ports?.[`${a}/tcp`]?.[0];if(!i)throw new d(`The Docker engine did not publish port ${a}.`);return Number(i.HostPort)};return{host:e,ports:Object.fromEntries(t.map(a=>[a,o(a)]))}}}}function Pe(e){return{connect:(r,n)=>({NetworkMode:e,PortBindings:re(n?r.slice(0,1):[],n,S)}),reach:({Name:r,NetworkSettings:n},t)=>({host:n.Networks[e]?.IPAddress||r.slice(1),ports:Object.fromEntries(t.map(o=>[o,o]))})}}function xe({HostConfig:e,NetworkSettings:r},n=""){if(e.NetworkMode==="host")return T(S,S);let t=Object.keys(r.Networks??{}).filter(a=>a!=="none"),o=[n,e.NetworkMode].find(a=>a&&t.includes(a))??t[0];if(o)return Pe(o);throw new d("dbrig runs in a container that is on no network, so it could not reach a database.",{hint:"Start that container with --network, or use the native runtime."})}async function ne(e,r,n){let t=r?.id||te(),o=t&&await R(e,t,n.signal);if(o)return{...xe(o,r?.network),neighbour:o.Id};let{host:a}=H().options;return!a||Ce.test(a)?T(S,S):(n.reporter.warn(`The Docker engine is on ${a}, so whoever reaches that machine can reach the database's port.`),T(a,""))}import{setTimeout as _e}from"node:timers/promises";import{posix as De}from"node:path";var oe=`#!/bin/sh
# The container's first process whenever data is restored or stashed. Data in memory is lost when its container stops,
# and cannot be put there before it starts. "$@" is the server's command. supervisor.ts assigns the parameters.
# shellcheck disable=SC2154,SC2086,SC2317

trap exit INT TERM
parent=\${data%/*}/
as=
[ "$(id -u)" != 0 ] || as="$(command -v gosu || command -v su-exec) $user"

boot() {
  eval "exec $entrypoint \\"\\$@\\""
}

# Without gosu or su-exec, $as starts with a blank.
serve() {
  case $skippable$as in
    "yes "*) boot "$@" ;;
    yes*) exec $as "$@" ;;
    *) boot "$@" ;;
  esac
}

receive() {
  if [ -e "$scratch-ran" ] && [ ! -e "$arrival" ]; then
    echo 'dbrig: the data did not outlive the restart.'
    exit 1
  fi
  : >"$scratch-ran"
  until [ -e "$arrival" ]; do sleep 0.005; done
  if [ -e "$parcel" ]; then
    tar -xf "$parcel" -C "$parent" || exit
    rm "$parcel" &
  elif [ "$as" ] && [ "$(stat -c %u "$data")" = 0 ]; then
    # Podman does not keep the owners that an archive names.
    chown -R "$user:" "$data" 2>/dev/null
  fi
  if [ "$renew" ] && [ -e "$renewal" ]; then
    eval "$as $renew" <"$renewal" >/dev/null || exit
    rm "$renewal"
  fi
}

# A signal ends \`wait\` early, and the process may have ended since.
await() {
  while wait "$1"; status=$?; kill -0 "$1" 2>/dev/null; do
    [ "$2" ] && [ "$asked" ] && return
  done
  [ $status -gt 128 ] || return 0
  wait "$1" 2>/dev/null
  last=$?
  [ $last = 127 ] || status=$last
}

# One archive is written much sooner than many files, but not every image has tar.
copy() {
  mkdir -m 700 "$1" || exit
  if command -v tar >/dev/null; then exec tar -cf "$1/data.tar" -C "$parent" "\${data##*/}"; fi
  exec cp -a "$data" "$1/"
}

stash() {
  folder=$scratch-$((stashes += 1))
  copy "$folder" 2>"$scratch-trouble" &
  copier=$!
  await $copier
  [ $status = 0 ] || { tail -n 1 "$scratch-trouble"; rm -rf "$folder"; }
  copier=
}

# dbrig's own scripts do not count.
announce() {
  scripts=0
  for file in /docker-entrypoint-initdb.d/*; do
    case $file in *-dbrig-*.sh) ;; *) [ -e "$file" ] && scripts=1 ;; esac
  done
  echo "$announcement $stashes, with status $status and scripts $scripts."
}

start=boot
if [ "$restored" ]; then
  receive
  start=serve
fi
[ "$capturing" ] || $start "$@"

# As the first process of its own namespace, this shell can pause all the others.
everyone() { if [ $$ = 1 ]; then echo -1; else echo "$server"; fi; }
asked='' copier='' stashes=0
trap 'asked=1' USR1
trap '[ -z "$copier" ] || kill $copier' USR2
trap 'ending=1; kill -$shutdown $server' INT TERM
trap 'kill -HUP $server' HUP
trap 'kill -QUIT $server' QUIT
$start "$@" &
server=$!
while :; do
  [ "$asked" ] || await $server early
  [ "$asked" ] && [ ! "$ending" ] && kill -0 $server 2>/dev/null || exit $status
  asked=
  if [ "$pausing" ]; then
    paused=$(everyone)
    kill -s STOP -- $paused
    stash
    kill -s CONT -- $paused
  else
    kill -$shutdown $server
    await $server
    [ $status != 0 ] || stash
    [ ! "$ending" ] || exit 0
    serve "$@" &
    server=$!
  fi
  announce
done
`;var L={stash:"SIGUSR1",abandon:"SIGUSR2"},N="dbrig: the server goes on after stash",I=".dbrig-restored";function D({tmpfs:e={}}){return`${"/tmp"in e?"/var/tmp":"/tmp"}/.dbrig`}var M=e=>`${D(e)}-state.tar`;function Ae({build:e,files:r,settings:n,command:t},{entrypoint:o}){return!(e||r||[...Object.values(n),...t].some(i=>/(^|=)\//.test(i)))&&/^(\/usr\/local\/bin\/)?docker-entrypoint\.sh$/.test(o.join(" "))}function ae(e,r,n){let{restart:t,dataDirectory:o}=e,a=c=>c?"yes":"",i=(c=[])=>c.map(_).join(" "),s=c=>["/bin/sh","-c",`${e.prelude??""}${c}`,"dbrig"];if(!t||!o||!(n.restored||n.capturing))return e.prelude?s(`exec ${i(r.entrypoint)} "$@"`):void 0;let m=t.stopSignal==="STOP",p={data:o,user:t.user,entrypoint:i(r.entrypoint),skippable:a(Ae(n.spec,r)),restored:a(n.restored),capturing:a(n.capturing),pausing:a(m),shutdown:m?"TERM":t.stopSignal,renew:i(t.renewal?.command),renewal:t.renewal?.path??"",arrival:De.join(o,I),parcel:M(n.spec),scratch:D(n.spec),announcement:N};return s(F(oe,p))}var Ee=2**30;function Re(e,{spec:r,id:n,restored:t}){let o=r.storage==="memory",a={type:"tmpfs",device:"tmpfs",o:`size=${r.storageLimit??"50%"}`};return{Type:"volume",Source:"",Target:e,VolumeOptions:{NoCopy:o||t,Labels:{[w]:n},DriverConfig:{Name:"local",Options:o?a:{}}}}}function Te({dataDirectory:e},{spec:r}){let n=t=>`${t}/`.startsWith(`${e}/`)||`${e}/`.startsWith(`${t}/`);return Object.fromEntries(Object.entries(r.tmpfs??{}).filter(([t])=>!n(t)))}function ie(e,r,n,t){let{spec:o,id:a}=t;return{Image:r.id,Entrypoint:ae(e,r.facts,t),Cmd:e.command.length>0?e.command:void 0,Env:Object.entries({...e.env,...e.userEnv??o.env}).map(([i,s])=>`${i}=${s}`),Labels:{[w]:a,[x]:t.owner,[A]:n.neighbour??""},ExposedPorts:Object.fromEntries(e.ports.map(i=>[`${i}/tcp`,{}])),HostConfig:{...n.connect(e.ports,o.port),Mounts:e.dataDirectory?[Re(e.dataDirectory,t)]:[],Tmpfs:Te(e,t),ShmSize:Ee,LogConfig:{Type:"json-file",Config:{"max-size":"32m","max-file":"2"}}}}}import{posix as se}from"node:path";import{buffer as Le}from"node:stream/consumers";var Ne=256*2**20;async function ce(e,{dataDirectory:r="/",restart:n},t,o,a){let i=se.dirname(r),s=n?.renewal?[{...n.renewal,mode:420}]:[],m={path:se.join(r,I),content:"",mode:420};if(!n?.unpackInside||o.bytes>Ne)return k(e,i,P(o,$([...s,m],i)),a);let p=await Le($(s,i)),c=J(M(t),o.bytes-z+p.length,P(o,[p]));return k(e,"/",P(c,$([m],"/")),a)}var pe=ge(we(),1);import{posix as j}from"node:path";import{addAbortSignal as me}from"node:stream";import{pipeline as Me}from"node:stream/promises";var je=new RegExp(`${N} (\\d+), with status (\\d+) and scripts (\\d)\\.`);async function Be(e){let r="";for await(let n of e){r=r.slice(-200)+n.toString("latin1");let t=je.exec(r);if(t)return t.slice(1)}throw new d("The container ended while its data was being copied.")}function de(e,r,n){let{dataDirectory:t="/",restart:o}=r,a=o?.renewal?[j.relative(t,o.renewal.path)]:[],i=[I,...a,...o?.discard??[]];return async(s,{signal:m})=>{let p=await e.attach({stream:!0,stdout:!0,abortSignal:m}),c=me(m,p),l=y=>e.kill({signal:y,abortSignal:m}),h=setInterval(()=>l(L.abandon).catch(()=>{}),s);try{let[[y,B,le]]=await Promise.all([Be(c),l(L.stash)]);if(B!=="0")throw new d(`Stopping the server or copying its data ended with status ${B}.`);let he=le==="1"||!!(n.build||n.files);return{path:`${D(n)}-${y}/${j.basename(t)}`,discard:i,scripted:he}}finally{clearInterval(h),c.destroy()}}}async function*Ue(e){let r=(0,pe.extract)();Me(e,r).catch(()=>{});for await(let n of r)yield*n}async function fe(e,{path:r},n){let t=async o=>me(n,await e.getArchive({path:o,abortSignal:n}));try{return Ue(await t(j.join(r,"../data.tar")))}catch(o){if(u(o)!==404)throw o;return t(r)}}var Fe=1e4,He=/port is already allocated|address already in use|ports are not available/i;async function We(e,r,n,t){for(let o=performance.now()+Fe;;await _e(25)){let a=await e.inspect({abortSignal:t});if(!a.State.Running)throw new d("The container ended as soon as it started.");try{return{...r.reach(a,n.ports),startedAt:a.State.StartedAt}}catch(i){if(performance.now()>o)throw i}}}async function Ge(e,r,n,t,o){let{signal:a}=o,i=C(t.spec.engine).container(t,r.facts);a.throwIfAborted();let s=await e.createContainer({_query:{name:`dbrig-${t.spec.name}-${t.id}`},_body:ie(i,r,n,t),...b()});t.spec.files&&await(await import("./EQTZ5WM4.js")).copyFiles(s,t.spec,i,a),i.files?.length&&await k(s,"/",$(i.files,"/"),a),await s.start({abortSignal:a});let[{host:m,ports:p,startedAt:c}]=await Promise.all([We(s,n,i,a),t.state&&ce(s,i,t.spec,t.state,a)]);return{host:m,port:p[i.ports[0]??0]??0,containerId:s.id,startedAt:c,access:{ports:p,log:()=>O(s)},exited:l=>Z(e,s,l),dataDirectory:i.dataDirectory,stash:de(s,i,t.spec)}}async function ue(e,r,n,t,o){try{return await Ge(e,r,n,t,o)}catch(a){o.signal.throwIfAborted();let{port:i}=t.spec;throw i&&He.test(U(a))?new K(i,a):g("start the container",a)}}function Ve({Config:e}){return{entrypoint:[e.Entrypoint??[]].flat(),command:e.Cmd??[],env:Object.fromEntries((e.Env??[]).map(r=>r.split(/=(.*)/s))),user:e.User??"",volumes:Object.keys(e.Volumes??{})}}var Wt={name:"docker",async obtain(e,r,n){let t=f(),{build:o}=e,[{inspection:a,cacheHit:i,uncached:s,recipe:m},p]=await Promise.all([o?import("./C5Z7A2EG.js").then(({ensureBuilt:h})=>h(t,o,r,n)):V(t,e.image,r,n).then(h=>({...h,recipe:void 0})),ne(t,r.job,n)]),c={id:a.Id,facts:Ve(a)},l=C(e.engine).container({spec:e,password:"",bootPassword:"",restored:!1},c.facts);return{identity:`${m??a.Id} ${a.Os}/${a.Architecture}`,cacheHit:i,uncached:s,restartable:l.restart!==void 0&&l.dataDirectory!==void 0,start:(h,y)=>ue(t,c,p,h,y)}},tenants:()=>X(f()),async keep(e,r,n){for(let t of[e].flat())await G(f(),t,r,n)},condition:e=>v(f(),e,"inspect the container",E),log:e=>v(f(),e,"read the container's log",O),stashed:(e,r,n)=>v(f(),e,"read the copied data",t=>fe(t,r,n)),execute:async(...e)=>(await import("./7GXMWPH6.js")).execute(...e),remove:e=>v(f(),e,"remove the container",ee)};export{Wt as dockerRuntime};
