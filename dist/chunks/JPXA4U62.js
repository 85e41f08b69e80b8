import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{a as ae}from"./OS2VWUWI.js";import{a as ie,b as v,c as se,d as R,e as I}from"./ZZ4SD2EF.js";import{a as oe}from"./HTXUZYMV.js";import{a as re,e as ne}from"./XQ63ATIO.js";import"./FXL6XV4M.js";import{c as te,d as u,e as h,f as y,h as B}from"./7JZIMGOO.js";import"./JEJO3IIE.js";import"./G5JXJVBL.js";import{b as ee}from"./CY3BEHG7.js";import{a as Re}from"./IER3VIVJ.js";import"./XKGL6X4P.js";import{b as A}from"./7ZZSBIE5.js";import{a as q}from"./JRP6ADFL.js";import"./EPVSVAF4.js";import{c as Y}from"./Y5RNGCPH.js";import"./YIQV7RBE.js";import"./K3ACRNX2.js";import"./OHZQ2ZKU.js";import"./UJ5DY5UN.js";import"./KI6SOCJ5.js";import"./BQ6DR4AZ.js";import"./7FBTZ4D4.js";import"./6WRC22SX.js";import"./QIYETZF5.js";import"./PYETXJZB.js";import"./YG53NELK.js";import{a as X,c as Z}from"./MEZOTPBR.js";import"./E5DGGYFP.js";import"./6OEJPOOE.js";import"./IKCDA2PA.js";import{a as w,c as E}from"./YAXJF53R.js";import{d as Ae}from"./IXH2G4BB.js";import{finished as Ne}from"node:stream/promises";var k="dbrig.server",$="dbrig.owner",U="dbrig.name",O="dbrig.neighbour",_=8,Le=6e4,l=()=>({abortSignal:AbortSignal.timeout(Le)});function ce({Names:e,Labels:r},n){return e.some(t=>t.endsWith(`-${n}`)||t===`/${r[U]}`)}function me(e,...r){return e.listContainers({all:!0,filters:{label:r},...l()})}async function P(e,r,n,t){try{let o=(await me(e,`${k}=${r}`)).find(a=>ce(a,r));return o&&await t(e.getContainer(o.Id))}catch(o){if(h(o)===404)return;throw y(n,o)}}async function F(e){let{State:r}=await e.inspect(l());return{running:r.Running,exitCode:r.Running?void 0:r.ExitCode,outOfMemory:r.OOMKilled,startedAt:r.StartedAt}}async function Te(e){return F(e).then(({running:r})=>!r,r=>h(r)===404)}async function j(e,r){let n=r[O];return!!(n&&await Te(e.getContainer(n)))}async function pe(e){let n=(await me(e,k,$)).filter(t=>ce(t,t.Labels[k]??""));return Promise.all(n.map(async({Labels:t,State:o})=>({id:t[k]??"",owner:t[$]??"",running:o==="running",stranded:await j(e,t)})))}async function de(e,{id:r},n){try{let t=await te(e,`/containers/${r}/wait`,{method:"POST",isStream:!0,abortSignal:n});await Ne(t.resume())}catch(t){throw y("watch the container",t)}}async function N(e){let r=Buffer.from(await e.logs({stdout:!0,stderr:!0,...l()}));if(r.length<_||r.readUInt32LE(0)>2)return r.toString();let n=[];for(let t=_;t<=r.length;){let o=t+r.readUInt32BE(t-4);n.push(r.subarray(t,o)),t=o+_}return Buffer.concat(n).toString()}async function fe(e){try{await e.remove({force:!0,v:!0,...l()})}catch(r){if(h(r)!==409)throw r;await e.wait({condition:"removed",...l()})}}import{readFileSync as Me}from"node:fs";import{hostname as Be}from"node:os";var _e=/\/([0-9a-f]{64})\/(?:userdata\/)?(hostname|hosts|resolv\.conf) \/etc\/\2 /;function Ue(e,r){return _e.exec(e)?.[1]??/^[0-9a-f]{12}$/.exec(r)?.[0]}function L(){try{return Ue(Me("/proc/self/mountinfo","utf8"),Be())}catch{return}}async function x(e,r,n){try{let t=await e.getContainer(r).inspect({abortSignal:n}),o=/^container:(.+)/.exec(t.HostConfig.NetworkMode??"")?.[1];return o?await x(e,o,n):t}catch(t){if(n.throwIfAborted(),h(t)===404)return;throw y("inspect the container that dbrig runs in",t)}}var S="127.0.0.1",G="bridge",Fe=/^(localhost|127(\.\d+){3}|0\.0\.0\.0|\[::1?\])$/i;function ue(e,r,{port:n,bindings:t=[]},o){let[a=0]=e,s=n?[{target:a,published:String(n)},...t.filter(({target:p})=>p!==a)]:t,i=r.filter(p=>!s.some(c=>c.target===p&&!c.protocol)),m={};for(let{target:p,published:c="",address:g=o,protocol:f="tcp"}of[...s,...i.map(d=>({target:d}))]){let d=`${p}/${f}`;m[d]=[...m[d]??[],{HostIp:g,HostPort:c}]}return m}function H(e,r){return{host:e,publish(n,t){if(r===S||!Y(t))return ue(n,n,t,r);throw new w(`${t.name} has a login without a password, so it cannot be published on ${e}.`,{hint:"Set a password, or use an engine on this machine."})},reach({NetworkSettings:n},t){let o=s=>{let i=n.Ports?.[`${s}/tcp`]?.[0];if(!i)throw new w(`The Docker engine did not publish port ${s}.`);return i},a=t[0]&&o(t[0]).HostIp||S;return{host:[S,"0.0.0.0","::"].includes(a)?e:a,ports:Object.fromEntries(t.map(s=>[s,Number(o(s).HostPort)]))}}}}function je(e){return{network:e,publish(r,n){if(!n.tls||e!==G)return ue(r,[],n,S);throw new w('"tls" needs a name for the server, and the default bridge, which dbrig runs on, resolves none.',{hint:"Start that container with --network."})},reach:({Name:r,NetworkSettings:n},t,{tls:o})=>({host:!o&&n.Networks[e]?.IPAddress||r.slice(1),ports:Object.fromEntries(t.map(a=>[a,a]))})}}function He({HostConfig:e,NetworkSettings:r},n=""){if(e.NetworkMode==="host")return H(S,S);let t=Object.keys(r.Networks??{}).filter(a=>a!=="none"),o=[n,e.NetworkMode].find(a=>a&&t.includes(a))??t[0];if(o)return je(o);throw new w("dbrig runs in a container that is on no network, so it could not reach a database.",{hint:"Start that container with --network, or use the native runtime."})}async function le(e,r,n){let t=r?.id||L(),o=t&&await x(e,t,n.signal);if(o)return{...He(o,r?.network),neighbour:o.Id};let{host:a}=ee().options;return!a||Fe.test(a)?H(S,S):(n.reporter.warn(`The Docker engine is on ${a}, so whoever reaches that machine can reach the database's port.`),H(a,""))}async function he(e,r,n,t=""){let o={[$]:n,[O]:t};await e.createNetwork({Name:r,Labels:o,...l()}).catch(a=>{throw y("create a network",a)})}async function ge(e,r){let n=e.getNetwork(r);try{let{Containers:t={}}=await n.inspect();await Promise.allSettled(Object.keys(t).map(o=>n.disconnect({Container:o,Force:!0}))),await n.remove(l())}catch(t){if(h(t)!==404)throw y("remove the network",t)}}async function we(e){let r=await e.listNetworks({filters:{label:[$]},...l()});return Promise.all(r.map(async({Name:n,Labels:t={}})=>({id:n,owner:t[$]??"",isNetwork:!0,running:!1,stranded:await j(e,t)})))}import{setTimeout as tt}from"node:timers/promises";import{posix as Ve}from"node:path";var be=`#!/bin/sh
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
`;var V={stash:"SIGUSR1",abandon:"SIGUSR2"},W="dbrig: the server goes on after stash",C=".dbrig-restored";function T({tmpfs:e={}}){return`${"/tmp"in e?"/var/tmp":"/tmp"}/.dbrig`}var K=e=>`${T(e)}-state.tar`;function We({build:e,files:r,settings:n,command:t,service:o},{entrypoint:a}){return!(e||r||o?.config.User||[...Object.values(n),...t].some(i=>/(^|=)\//.test(i)))&&/^(\/usr\/local\/bin\/)?docker-entrypoint\.sh$/.test(a.join(" "))}function ye(e,r,n){let{restart:t,dataDirectory:o}=e,a=c=>c?"yes":"",s=(c=[])=>c.map(X).join(" "),i=c=>["/bin/sh","-c",`${e.prelude??""}${c}`,"dbrig"];if(!t||!o||!(n.restored||n.capturing))return e.prelude?i(`exec ${s(r.entrypoint)} "$@"`):void 0;let m=t.stopSignal==="STOP",p={data:o,user:t.user,entrypoint:s(r.entrypoint),skippable:a(We(n.spec,r)),restored:a(n.restored),capturing:a(n.capturing),pausing:a(m),shutdown:m?"TERM":t.stopSignal,renew:s(t.renewal?.command),renewal:t.renewal?.path??"",arrival:Ve.join(o,C),parcel:K(n.spec),scratch:T(n.spec),announcement:W};return i(Z(be,p))}var Ke=2**30;function ze({dataDirectory:e},{spec:r}){let n=t=>`${t}/`.startsWith(`${e}/`)||`${e}/`.startsWith(`${t}/`);return Object.fromEntries(Object.entries(r.tmpfs??{}).filter(([t])=>!n(t)))}function z({spec:e,id:r}){return e.service?.containerName??`dbrig-${e.name}-${r}`}var M=({name:e,service:r})=>[...new Set([e,...r?.aliases??[]])];function Je({service:e}){let r=n=>t=>({Type:"volume",Source:"",Target:t,VolumeOptions:{NoCopy:n}});return e?[...e.emptied.map(r(!0)),...e.volumes.map(r(!1))]:[]}function ke(e,r,n,t,o){let{spec:a,id:s}=t,{service:i,entrypoint:m}=a,p=n.network??t.network,c=n.publish(e.ports,a),g=[...e.ports.map(f=>`${f}/tcp`),...Object.keys(c)];return{...i?.config,Image:r.id,Entrypoint:ye(e,r.facts,t)??(m?.length===0?[""]:m),Cmd:e.command.length>0?e.command:void 0,Env:Object.entries({...e.env,...e.userEnv??a.env}).map(([f,d])=>`${f}=${d}`),Labels:{...i?.config.Labels,...i?.containerName&&{[U]:i.containerName},[k]:s,[$]:t.owner,[O]:n.neighbour??""},ExposedPorts:Object.fromEntries(g.map(f=>[f,{}])),...p&&p!==G&&{NetworkingConfig:{EndpointsConfig:{[p]:{Aliases:M(a)}}}},HostConfig:{NetworkMode:p,PortBindings:c,Mounts:[...o,...Je(a)],Tmpfs:ze(e,t),ShmSize:Ke,LogConfig:{Type:"json-file",Config:{"max-size":"32m","max-file":"2"}},...i?.hostConfig}}}import{posix as $e}from"node:path";import{buffer as Qe}from"node:stream/consumers";var Ye=256*2**20;async function Se(e,{dataDirectory:r="/",restart:n},t,o,a){let s=$e.dirname(r),i=n?.renewal?[{...n.renewal,mode:420}]:[],m={path:$e.join(r,C),content:"",mode:420};if(!n?.unpackInside||o.bytes>Ye)return I(e,s,R(o,v([...i,m],s)),a);let p=await Qe(v(i,s)),c=se(K(t),o.bytes-ie+p.length,R(o,[p]));return I(e,"/",R(c,v([m],"/")),a)}var De=Ae(Re(),1);import{posix as J}from"node:path";import{addAbortSignal as ve}from"node:stream";import{pipeline as qe}from"node:stream/promises";var Xe=new RegExp(`${W} (\\d+), with status (\\d+) and scripts (\\d)\\.`);async function Ze(e){let r="";for await(let n of e){r=r.slice(-200)+n.toString("latin1");let t=Xe.exec(r);if(t)return t.slice(1)}throw new w("The container ended while its data was being copied.")}function Ie(e,r,n){let{dataDirectory:t="/",restart:o}=r,a=o?.renewal?[J.relative(t,o.renewal.path)]:[],s=[C,...a,...o?.discard??[]];return async(i,{signal:m})=>{let p=await e.attach({stream:!0,stdout:!0,abortSignal:m}),c=ve(m,p),g=d=>e.kill({signal:d,abortSignal:m}),f=setInterval(()=>g(V.abandon).catch(()=>{}),i);try{let[[d,b,D]]=await Promise.all([Ze(c),g(V.stash)]);if(b!=="0")throw new w(`Stopping the server or copying its data ended with status ${b}.`);let Ee=D==="1"||!!(n.build||n.files);return{path:`${T(n)}-${d}/${J.basename(t)}`,discard:s,scripted:Ee}}finally{clearInterval(f),c.destroy()}}}async function*et(e){let r=(0,De.extract)();qe(e,r).catch(()=>{});for await(let n of r)yield*n}async function Oe(e,{path:r},n){let t=async o=>ve(n,await e.getArchive({path:o,abortSignal:n}));try{return et(await t(J.join(r,"../data.tar")))}catch(o){if(h(o)!==404)throw o;return t(r)}}var Q=e=>`dbrig-${e}`;async function Pe(e,r,{spec:n,id:t,restored:o}){let a=n.storage==="memory",s=a?{type:"tmpfs",device:"tmpfs",o:`size=${n.storageLimit??"50%"}`}:{},i={[k]:t},m=a&&await B();return m&&await e.createVolume({Name:Q(t),DriverOpts:s,Labels:i,...l()}),{Type:"volume",Source:m?Q(t):"",Target:r,VolumeOptions:{NoCopy:a||o,Labels:i,DriverConfig:{Name:"local",Options:s}}}}async function xe(e,r){await B()&&await e.getVolume(Q(r)).remove(l()).catch(n=>{if(h(n)!==404)throw n})}var rt=1e4,nt=/port is already allocated|address already in use|ports are not available/i;async function ot(e,r,n,t,o){for(let a=performance.now()+rt;;await tt(25)){let s=await e.inspect({abortSignal:o});if(!s.State.Running&&t.service&&t.engine==="generic")return{host:"",ports:{},startedAt:s.State.StartedAt};if(!s.State.Running)throw new w("The container ended as soon as it started.");try{return{...r.reach(s,n.ports,t),startedAt:s.State.StartedAt}}catch(i){if(performance.now()>a)throw i}}}async function at(e,{host:r="localhost"}){let n=["localhost","127.0.0.1","::1",r,z(e),...M(e.spec)],t=Object.entries(await e.certify?.(n)??{}).map(([o,a])=>[`${q}/${o}`,a]);return[...Object.entries(e.spec.service?.texts??{}),...t].map(([o,a])=>({path:o,content:a,mode:420}))}async function it(e,r,n,t,o){let{signal:a}=o,s=A(t.spec.engine).container(t,r.facts),i={...s,ports:[...new Set([...s.ports,...t.spec.ports??[]])]};a.throwIfAborted();let m=i.dataDirectory?[await Pe(e,i.dataDirectory,t)]:[],{platform:p}=t.spec,c=await e.createContainer({_query:{name:z(t),...p&&{platform:p}},_body:ke(i,r,n,t,m),...l()});t.spec.files&&await(await import("./6SRHRHRJ.js")).copyFiles(c,t.spec,i,a);let g=[...await at(t,n),...i.files??[]];g.length>0&&await I(c,"/",v(g,"/"),a),n.network&&t.network&&await e.getNetwork(t.network).connect({Container:c.id,EndpointConfig:{Aliases:M(t.spec)}}),await c.start({abortSignal:a});let[{host:f,ports:d,startedAt:b}]=await Promise.all([ot(c,n,i,t.spec,a),t.state&&Se(c,i,t.spec,t.state,a)]);return{host:f,port:d[i.ports[0]??0]??0,containerId:c.id,startedAt:b,administrator:i.administrator,access:{ports:d,log:()=>N(c),healthcheck:r.facts.healthcheck},exited:D=>de(e,c,D),dataDirectory:i.dataDirectory,stash:Ie(c,i,t.spec)}}async function Ce(e,r,n,t,o){try{return await it(e,r,n,t,o)}catch(a){o.signal.throwIfAborted();let{service:s,bindings:i}=t.spec;if(s?.containerName&&/name .* already in use/.test(E(a))){let c="Stop and remove it, as with `docker compose down`.";throw new w(`Another container has the name ${s.containerName}.`,{hint:c,cause:a})}let m=i?.find(({published:c})=>E(a).includes(`:${c}`))??i?.[0],p=t.spec.port??Number(m?.published);throw p&&nt.test(E(a))?new ae(p,a):y("start the container",a)}}function st({Config:e},{entrypoint:r,service:n}){let{Test:t,Interval:o=0,Timeout:a=0}=e.Healthcheck??{},s=n?.healthcheck;return{entrypoint:r??[e.Entrypoint??[]].flat(),command:r?[]:e.Cmd??[],env:Object.fromEntries((e.Env??[]).map(i=>i.split(/=(.*)/s))),user:n?.config.User??e.User??"",volumes:Object.keys(e.Volumes??{}),healthcheck:{test:s?.test??t,interval:s?.interval??(Math.ceil(o/1e6)||void 0),timeout:s?.timeout??(Math.ceil(a/1e6)||void 0)}}}var yr={name:"docker",async obtain(e,r,n){let t=u(),{build:o,platform:a}=e,s={...r,platform:a,credentials:e.credentials},[{inspection:i,cacheHit:m,uncached:p,recipe:c},g]=await Promise.all([o?import("./O74UCRMK.js").then(({ensureBuilt:b})=>b(t,o,s,n)):oe(t,e.image,s,n).then(b=>({...b,recipe:void 0})),le(t,r.job,n)]),f={id:a&&!o&&(await re(t,e.image))?.Id||i.Id,facts:st(i,e)},d=A(e.engine).container({spec:e,password:"",bootPassword:"",restored:!1},f.facts);return{identity:`${c??i.Id} ${i.Os}/${i.Architecture}`,cacheHit:m,uncached:p,restartable:d.restart!==void 0&&d.dataDirectory!==void 0,start:(b,D)=>Ce(t,f,g,b,D)}},prefetch:async({image:e,platform:r},n,t)=>(await import("./ARCCO2TH.js")).prefetchImage(u(),e,{...n,platform:r},t),tenants:async()=>(await Promise.all([pe(u()),we(u())])).flat(),async openNetwork(e,r,n,{signal:t}){let o=n?.id||L(),a=o?await x(u(),o,t):void 0;await he(u(),e,r,a?.Id)},removeNetwork:e=>ge(u(),e),async keep(e,r,n){for(let t of[e].flat())await ne(u(),t,r,n)},condition:e=>P(u(),e,"inspect the container",F),log:e=>P(u(),e,"read the container's log",N),stashed:(e,r,n)=>P(u(),e,"read the copied data",t=>Oe(t,r,n)),execute:async(...e)=>(await import("./XWQWBZSN.js")).execute(...e),async remove(e){await P(u(),e,"remove the container",fe),await xe(u(),e)}};export{yr as dockerRuntime};
