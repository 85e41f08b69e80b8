import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{a as Y}from"./OS2VWUWI.js";import{a as q,b as k,c as X,d as C,e as v}from"./ZZ4SD2EF.js";import{a as z,e as J,f as Q}from"./IRZPNT5O.js";import{c as K,d as u,e as d,f as $,h as R}from"./7JZIMGOO.js";import"./JEJO3IIE.js";import"./G5JXJVBL.js";import{b as G}from"./CY3BEHG7.js";import"./FXL6XV4M.js";import{a as ve}from"./IER3VIVJ.js";import"./XKGL6X4P.js";import{b as x}from"./SSGP2V4K.js";import"./PTJC5S6G.js";import"./YIQV7RBE.js";import"./K3ACRNX2.js";import"./OHZQ2ZKU.js";import"./UJ5DY5UN.js";import"./KI6SOCJ5.js";import"./BQ6DR4AZ.js";import"./J5U33KVO.js";import"./LAAMV3ID.js";import"./DHO5D6UR.js";import"./PYETXJZB.js";import"./YG53NELK.js";import{a as V,c as W}from"./MEZOTPBR.js";import"./E5DGGYFP.js";import"./6OEJPOOE.js";import"./IKCDA2PA.js";import{a as g,c as H}from"./YAXJF53R.js";import{d as ke}from"./IXH2G4BB.js";import{finished as Se}from"node:stream/promises";var w="dbrig.server",O="dbrig.owner",T="dbrig.neighbour",Z=8,Ie=6e4,f=()=>({abortSignal:AbortSignal.timeout(Ie)});function ee({Names:e},r){return e.some(n=>n.endsWith(`-${r}`))}function te(e,...r){return e.listContainers({all:!0,filters:{label:r},...f()})}async function S(e,r,n,t){try{let o=(await te(e,`${w}=${r}`)).find(a=>ee(a,r));return o&&await t(e.getContainer(o.Id))}catch(o){if(d(o)===404)return;throw $(n,o)}}async function L(e){let{State:r}=await e.inspect(f());return{running:r.Running,exitCode:r.Running?void 0:r.ExitCode,outOfMemory:r.OOMKilled,startedAt:r.StartedAt}}async function Pe(e){return L(e).then(({running:r})=>!r,r=>d(r)===404)}async function re(e){let n=(await te(e,w,O)).filter(t=>ee(t,t.Labels[w]??""));return Promise.all(n.map(async({Labels:t,State:o})=>{let a=t[T];return{id:t[w]??"",owner:t[O]??"",running:o==="running",stranded:!!(a&&await Pe(e.getContainer(a)))}}))}async function ne(e,{id:r},n){try{let t=await K(e,`/containers/${r}/wait`,{method:"POST",isStream:!0,abortSignal:n});await Se(t.resume())}catch(t){throw $("watch the container",t)}}async function D(e){let r=Buffer.from(await e.logs({stdout:!0,stderr:!0,...f()})),n=[];for(let t=Z;t<=r.length;){let o=t+r.readUInt32BE(t-4);n.push(r.subarray(t,o)),t=o+Z}return Buffer.concat(n).toString()}async function oe(e){try{await e.remove({force:!0,v:!0,...f()})}catch(r){if(d(r)!==409)throw r;await e.wait({condition:"removed",...f()})}}import{readFileSync as xe}from"node:fs";import{hostname as Ce}from"node:os";var Oe=/\/([0-9a-f]{64})\/(?:userdata\/)?(hostname|hosts|resolv\.conf) \/etc\/\2 /;function De(e,r){return Oe.exec(e)?.[1]??/^[0-9a-f]{12}$/.exec(r)?.[0]}function ae(){try{return De(xe("/proc/self/mountinfo","utf8"),Ce())}catch{return}}async function N(e,r,n){try{let t=await e.getContainer(r).inspect({abortSignal:n}),o=/^container:(.+)/.exec(t.HostConfig.NetworkMode??"")?.[1];return o?await N(e,o,n):t}catch(t){if(n.throwIfAborted(),d(t)===404)return;throw $("inspect the container that dbrig runs in",t)}}var I="127.0.0.1",Ee=/^(localhost|127(\.\d+){3}|0\.0\.0\.0|\[::1?\])$/i;function ie(e,r,n){return Object.fromEntries(e.map((t,o)=>[`${t}/tcp`,[{HostIp:n,HostPort:String(o===0&&r||"")}]]))}function M(e,r){return{connect:(n,t)=>({PortBindings:ie(n,t,r)}),reach({NetworkSettings:n},t){let o=a=>{let i=n.Ports?.[`${a}/tcp`]?.[0];if(!i)throw new g(`The Docker engine did not publish port ${a}.`);return Number(i.HostPort)};return{host:e,ports:Object.fromEntries(t.map(a=>[a,o(a)]))}}}}function Ae(e){return{connect:(r,n)=>({NetworkMode:e,PortBindings:ie(n?r.slice(0,1):[],n,I)}),reach:({Name:r,NetworkSettings:n},t)=>({host:n.Networks[e]?.IPAddress||r.slice(1),ports:Object.fromEntries(t.map(o=>[o,o]))})}}function Re({HostConfig:e,NetworkSettings:r},n=""){if(e.NetworkMode==="host")return M(I,I);let t=Object.keys(r.Networks??{}).filter(a=>a!=="none"),o=[n,e.NetworkMode].find(a=>a&&t.includes(a))??t[0];if(o)return Ae(o);throw new g("dbrig runs in a container that is on no network, so it could not reach a database.",{hint:"Start that container with --network, or use the native runtime."})}async function se(e,r,n){let t=r?.id||ae(),o=t&&await N(e,t,n.signal);if(o)return{...Re(o,r?.network),neighbour:o.Id};let{host:a}=G().options;return!a||Ee.test(a)?M(I,I):(n.reporter.warn(`The Docker engine is on ${a}, so whoever reaches that machine can reach the database's port.`),M(a,""))}import{setTimeout as We}from"node:timers/promises";import{posix as Le}from"node:path";var ce=`#!/bin/sh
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
`;var B={stash:"SIGUSR1",abandon:"SIGUSR2"},_="dbrig: the server goes on after stash",P=".dbrig-restored";function E({tmpfs:e={}}){return`${"/tmp"in e?"/var/tmp":"/tmp"}/.dbrig`}var j=e=>`${E(e)}-state.tar`;function Ne({build:e,files:r,settings:n,command:t},{entrypoint:o}){return!(e||r||[...Object.values(n),...t].some(i=>/(^|=)\//.test(i)))&&/^(\/usr\/local\/bin\/)?docker-entrypoint\.sh$/.test(o.join(" "))}function me(e,r,n){let{restart:t,dataDirectory:o}=e,a=p=>p?"yes":"",i=(p=[])=>p.map(V).join(" "),s=p=>["/bin/sh","-c",`${e.prelude??""}${p}`,"dbrig"];if(!t||!o||!(n.restored||n.capturing))return e.prelude?s(`exec ${i(r.entrypoint)} "$@"`):void 0;let c=t.stopSignal==="STOP",m={data:o,user:t.user,entrypoint:i(r.entrypoint),skippable:a(Ne(n.spec,r)),restored:a(n.restored),capturing:a(n.capturing),pausing:a(c),shutdown:c?"TERM":t.stopSignal,renew:i(t.renewal?.command),renewal:t.renewal?.path??"",arrival:Le.join(o,P),parcel:j(n.spec),scratch:E(n.spec),announcement:_};return s(W(ce,m))}var Me=2**30;function Be({dataDirectory:e},{spec:r}){let n=t=>`${t}/`.startsWith(`${e}/`)||`${e}/`.startsWith(`${t}/`);return Object.fromEntries(Object.entries(r.tmpfs??{}).filter(([t])=>!n(t)))}function pe(e,r,n,t,o){let{spec:a,id:i}=t;return{Image:r.id,Entrypoint:me(e,r.facts,t),Cmd:e.command.length>0?e.command:void 0,Env:Object.entries({...e.env,...e.userEnv??a.env}).map(([s,c])=>`${s}=${c}`),Labels:{[w]:i,[O]:t.owner,[T]:n.neighbour??""},ExposedPorts:Object.fromEntries(e.ports.map(s=>[`${s}/tcp`,{}])),HostConfig:{...n.connect(e.ports,a.port),Mounts:o,Tmpfs:Be(e,t),ShmSize:Me,LogConfig:{Type:"json-file",Config:{"max-size":"32m","max-file":"2"}}}}}import{posix as de}from"node:path";import{buffer as _e}from"node:stream/consumers";var je=256*2**20;async function fe(e,{dataDirectory:r="/",restart:n},t,o,a){let i=de.dirname(r),s=n?.renewal?[{...n.renewal,mode:420}]:[],c={path:de.join(r,P),content:"",mode:420};if(!n?.unpackInside||o.bytes>je)return v(e,i,C(o,k([...s,c],i)),a);let m=await _e(k(s,i)),p=X(j(t),o.bytes-q+m.length,C(o,[m]));return v(e,"/",C(p,k([c],"/")),a)}var le=ke(ve(),1);import{posix as U}from"node:path";import{addAbortSignal as ue}from"node:stream";import{pipeline as Ue}from"node:stream/promises";var Fe=new RegExp(`${_} (\\d+), with status (\\d+) and scripts (\\d)\\.`);async function He(e){let r="";for await(let n of e){r=r.slice(-200)+n.toString("latin1");let t=Fe.exec(r);if(t)return t.slice(1)}throw new g("The container ended while its data was being copied.")}function he(e,r,n){let{dataDirectory:t="/",restart:o}=r,a=o?.renewal?[U.relative(t,o.renewal.path)]:[],i=[P,...a,...o?.discard??[]];return async(s,{signal:c})=>{let m=await e.attach({stream:!0,stdout:!0,abortSignal:c}),p=ue(c,m),b=l=>e.kill({signal:l,abortSignal:c}),y=setInterval(()=>b(B.abandon).catch(()=>{}),s);try{let[[l,h,A]]=await Promise.all([He(p),b(B.stash)]);if(h!=="0")throw new g(`Stopping the server or copying its data ended with status ${h}.`);let ye=A==="1"||!!(n.build||n.files);return{path:`${E(n)}-${l}/${U.basename(t)}`,discard:i,scripted:ye}}finally{clearInterval(y),p.destroy()}}}async function*Ve(e){let r=(0,le.extract)();Ue(e,r).catch(()=>{});for await(let n of r)yield*n}async function ge(e,{path:r},n){let t=async o=>ue(n,await e.getArchive({path:o,abortSignal:n}));try{return Ve(await t(U.join(r,"../data.tar")))}catch(o){if(d(o)!==404)throw o;return t(r)}}var F=e=>`dbrig-${e}`;async function we(e,r,{spec:n,id:t,restored:o}){let a=n.storage==="memory",i=a?{type:"tmpfs",device:"tmpfs",o:`size=${n.storageLimit??"50%"}`}:{},s={[w]:t},c=a&&await R();return c&&await e.createVolume({Name:F(t),DriverOpts:i,Labels:s,...f()}),{Type:"volume",Source:c?F(t):"",Target:r,VolumeOptions:{NoCopy:a||o,Labels:s,DriverConfig:{Name:"local",Options:i}}}}async function be(e,r){await R()&&await e.getVolume(F(r)).remove(f()).catch(n=>{if(d(n)!==404)throw n})}var Ge=1e4,Ke=/port is already allocated|address already in use|ports are not available/i;async function ze(e,r,n,t){for(let o=performance.now()+Ge;;await We(25)){let a=await e.inspect({abortSignal:t});if(!a.State.Running)throw new g("The container ended as soon as it started.");try{return{...r.reach(a,n.ports),startedAt:a.State.StartedAt}}catch(i){if(performance.now()>o)throw i}}}async function Je(e,r,n,t,o){let{signal:a}=o,i=x(t.spec.engine).container(t,r.facts);a.throwIfAborted();let s=i.dataDirectory?[await we(e,i.dataDirectory,t)]:[],{platform:c}=t.spec,m=await e.createContainer({_query:{name:`dbrig-${t.spec.name}-${t.id}`,...c&&{platform:c}},_body:pe(i,r,n,t,s),...f()});t.spec.files&&await(await import("./T2MLCE6B.js")).copyFiles(m,t.spec,i,a),i.files?.length&&await v(m,"/",k(i.files,"/"),a),await m.start({abortSignal:a});let[{host:p,ports:b,startedAt:y}]=await Promise.all([ze(m,n,i,a),t.state&&fe(m,i,t.spec,t.state,a)]);return{host:p,port:b[i.ports[0]??0]??0,containerId:m.id,startedAt:y,administrator:i.administrator,access:{ports:b,log:()=>D(m)},exited:l=>ne(e,m,l),dataDirectory:i.dataDirectory,stash:he(m,i,t.spec)}}async function $e(e,r,n,t,o){try{return await Je(e,r,n,t,o)}catch(a){o.signal.throwIfAborted();let{port:i}=t.spec;throw i&&Ke.test(H(a))?new Y(i,a):$("start the container",a)}}function Qe({Config:e}){return{entrypoint:[e.Entrypoint??[]].flat(),command:e.Cmd??[],env:Object.fromEntries((e.Env??[]).map(r=>r.split(/=(.*)/s))),user:e.User??"",volumes:Object.keys(e.Volumes??{})}}var Zt={name:"docker",async obtain(e,r,n){let t=u(),{build:o,platform:a}=e,i={...r,platform:a},[{inspection:s,cacheHit:c,uncached:m,recipe:p},b]=await Promise.all([o?import("./EWXW5JAV.js").then(({ensureBuilt:h})=>h(t,o,i,n)):Q(t,e.image,i,n).then(h=>({...h,recipe:void 0})),se(t,r.job,n)]),y={id:a&&!o&&(await z(t,e.image))?.Id||s.Id,facts:Qe(s)},l=x(e.engine).container({spec:e,password:"",bootPassword:"",restored:!1},y.facts);return{identity:`${p??s.Id} ${s.Os}/${s.Architecture}`,cacheHit:c,uncached:m,restartable:l.restart!==void 0&&l.dataDirectory!==void 0,start:(h,A)=>$e(t,y,b,h,A)}},tenants:()=>re(u()),async keep(e,r,n){for(let t of[e].flat())await J(u(),t,r,n)},condition:e=>S(u(),e,"inspect the container",L),log:e=>S(u(),e,"read the container's log",D),stashed:(e,r,n)=>S(u(),e,"read the copied data",t=>ge(t,r,n)),execute:async(...e)=>(await import("./XWQWBZSN.js")).execute(...e),async remove(e){await S(u(),e,"remove the container",oe),await be(u(),e)}};export{Zt as dockerRuntime};
