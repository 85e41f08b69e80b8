import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{a as ae}from"./4SEJIMYH.js";import{a as ie,b as v,c as se,d as R,e as I}from"./ZZ4SD2EF.js";import{a as oe}from"./PNJ6HYR7.js";import{a as re,e as ne}from"./6DCJDVJZ.js";import{c as U,d as f,e as h,f as y,h as _}from"./KBQOSUMP.js";import"./JEJO3IIE.js";import"./G5JXJVBL.js";import{b as te}from"./3WUMAGA3.js";import"./FXL6XV4M.js";import{a as Re}from"./IER3VIVJ.js";import"./XKGL6X4P.js";import{b as E}from"./B7V77CAV.js";import{a as ee}from"./JRP6ADFL.js";import"./F3PMRKL7.js";import"./7VANG72C.js";import"./K3ACRNX2.js";import"./OHZQ2ZKU.js";import"./UJ5DY5UN.js";import"./KI6SOCJ5.js";import"./BQ6DR4AZ.js";import"./CSANHWR7.js";import"./BVRJFT6A.js";import"./QIYETZF5.js";import"./Y2P53GHV.js";import"./E5DGGYFP.js";import"./3WSXUICC.js";import"./IKCDA2PA.js";import{c as q}from"./Y5RNGCPH.js";import"./PYETXJZB.js";import"./YG53NELK.js";import"./MXRGZPN5.js";import"./3I5TQVVE.js";import{b as Z}from"./SXU2YM4O.js";import{a as X}from"./GCIHOVM2.js";import{a as w,c as C}from"./TZEZFFSS.js";import{d as Ee}from"./IXH2G4BB.js";import{finished as Ne}from"node:stream/promises";var k="dbrig.server",$="dbrig.owner",F="dbrig.name",x="dbrig.neighbour",N=8,Le=6e4,l=()=>({abortSignal:AbortSignal.timeout(Le)});function ce({Names:e,Labels:r},n){return e.some(t=>t.endsWith(`-${n}`)||t===`/${r[F]}`)}function me(e,...r){return e.listContainers({all:!0,filters:{label:r},...l()})}async function O(e,r,n,t){try{let a=(await me(e,`${k}=${r}`)).find(o=>ce(o,r));return a&&await t(e.getContainer(a.Id))}catch(a){if(h(a)===404)return;throw y(n,a)}}async function j(e){let{State:r}=await e.inspect(l());return{running:r.Running,exitCode:r.Running?void 0:r.ExitCode,outOfMemory:r.OOMKilled,startedAt:r.StartedAt}}async function Te(e){return j(e).then(({running:r})=>!r,r=>h(r)===404)}async function H(e,r){let n=r[x];return!!(n&&await Te(e.getContainer(n)))}async function pe(e){let n=(await me(e,k,$)).filter(t=>ce(t,t.Labels[k]??""));return Promise.all(n.map(async({Labels:t,State:a})=>({id:t[k]??"",owner:t[$]??"",running:a==="running",stranded:await H(e,t)})))}async function de(e,{id:r},n){try{let t=await U(e,`/containers/${r}/wait`,{method:"POST",isStream:!0,abortSignal:n});await Ne(t.resume())}catch(t){throw y("watch the container",t)}}async function*Me(e){let[r,n]=[Buffer.alloc(0),void 0];for await(let t of e){r=Buffer.concat([r,t]),r.length>=N&&(n??=r.readUInt32LE(0)<=2);let a=[],o=0;for(;n&&o+N<=r.length;){let s=o+N+r.readUInt32BE(o+4);if(s>r.length)break;a.push(r.subarray(o+N,s)),o=s}yield n===!1?r:Buffer.concat(a),r=r.subarray(n===!1?r.length:o)}n||(yield r)}async function L(e,{id:r},n=0){let t={stdout:!0,stderr:!0,...n&&{since:n.toFixed(3)}};return Me(await U(e,`/containers/${r}/logs?`,{options:t,isStream:!0,...l()}))}async function fe(e){try{await e.remove({force:!0,v:!0,...l()})}catch(r){if(h(r)!==409)throw r;await e.wait({condition:"removed",...l()})}}import{readFileSync as Be}from"node:fs";import{hostname as Ue}from"node:os";var _e=/\/([0-9a-f]{64})\/(?:userdata\/)?(hostname|hosts|resolv\.conf) \/etc\/\2 /;function Fe(e,r){return _e.exec(e)?.[1]??/^[0-9a-f]{12}$/.exec(r)?.[0]}function T(){try{return Fe(Be("/proc/self/mountinfo","utf8"),Ue())}catch{return}}async function P(e,r,n){try{let t=await e.getContainer(r).inspect({abortSignal:n}),a=/^container:(.+)/.exec(t.HostConfig.NetworkMode??"")?.[1];return a?await P(e,a,n):t}catch(t){if(n.throwIfAborted(),h(t)===404)return;throw y("inspect the container that dbrig runs in",t)}}var S="127.0.0.1",V="bridge",je=/^(localhost|127(\.\d+){3}|0\.0\.0\.0|\[::1?\])$/i;function ue(e,r,{port:n,bindings:t=[]},a){let[o=0]=e,s=n?[{target:o,published:String(n)},...t.filter(({target:p})=>p!==o)]:t,i=r.filter(p=>!s.some(c=>c.target===p&&!c.protocol)),m={};for(let{target:p,published:c="",address:g=a,protocol:u="tcp"}of[...s,...i.map(d=>({target:d}))]){let d=`${p}/${u}`;m[d]=[...m[d]??[],{HostIp:g,HostPort:c}]}return m}function G(e,r){return{host:e,publish(n,t){if(r===S||!q(t))return ue(n,n,t,r);throw new w(`${t.name} has a login without a password, so it cannot be published on ${e}.`,{hint:"Set a password, or use an engine on this machine."})},reach({NetworkSettings:n},t){let a=s=>{let i=n.Ports?.[`${s}/tcp`]?.[0];if(!i)throw new w(`The Docker engine did not publish port ${s}.`);return i},o=t[0]&&a(t[0]).HostIp||S;return{host:[S,"0.0.0.0","::"].includes(o)?e:o,ports:Object.fromEntries(t.map(s=>[s,Number(a(s).HostPort)]))}}}}function He(e){return{network:e,publish(r,n){if(!n.tls||e!==V)return ue(r,[],n,S);throw new w('"tls" needs a name for the server, and the default bridge, which dbrig runs on, resolves none.',{hint:"Start that container with --network."})},reach:({Name:r,NetworkSettings:n},t,{tls:a})=>({host:!a&&n.Networks[e]?.IPAddress||r.slice(1),ports:Object.fromEntries(t.map(o=>[o,o]))})}}function Ge({HostConfig:e,NetworkSettings:r},n=""){if(e.NetworkMode==="host")return G(S,S);let t=Object.keys(r.Networks??{}).filter(o=>o!=="none"),a=[n,e.NetworkMode].find(o=>o&&t.includes(o))??t[0];if(a)return He(a);throw new w("dbrig runs in a container that is on no network, so it could not reach a database.",{hint:"Start that container with --network, or use the native runtime."})}async function le(e,r,n){let t=r?.id||T(),a=t&&await P(e,t,n.signal);if(a)return{...Ge(a,r?.network),neighbour:a.Id};let{host:o}=te().options;return!o||je.test(o)?G(S,S):(n.reporter.warn(`The Docker engine is on ${o}, so whoever reaches that machine can reach the database's port.`),G(o,""))}async function he(e,r,n,t=""){let a={[$]:n,[x]:t};await e.createNetwork({Name:r,Labels:a,...l()}).catch(o=>{throw y("create a network",o)})}async function ge(e,r){let n=e.getNetwork(r);try{let{Containers:t={}}=await n.inspect();await Promise.allSettled(Object.keys(t).map(a=>n.disconnect({Container:a,Force:!0}))),await n.remove(l())}catch(t){if(h(t)!==404)throw y("remove the network",t)}}async function we(e){let r=await e.listNetworks({filters:{label:[$]},...l()});return Promise.all(r.map(async({Name:n,Labels:t={}})=>({id:n,owner:t[$]??"",isNetwork:!0,running:!1,stranded:await H(e,t)})))}import{text as rt}from"node:stream/consumers";import{setTimeout as nt}from"node:timers/promises";import{posix as We}from"node:path";var be=`#!/bin/sh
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
`;var W={stash:"SIGUSR1",abandon:"SIGUSR2"},K="dbrig: the server goes on after stash",A=".dbrig-restored";function M({tmpfs:e={}}){return`${"/tmp"in e?"/var/tmp":"/tmp"}/.dbrig`}var z=e=>`${M(e)}-state.tar`;function Ke({build:e,files:r,settings:n,command:t,service:a},{entrypoint:o}){return!(e||r||a?.config.User||[...Object.values(n),...t].some(i=>/(^|=)\//.test(i)))&&/^(\/usr\/local\/bin\/)?docker-entrypoint\.sh$/.test(o.join(" "))}function ye(e,r,n){let{restart:t,dataDirectory:a}=e,o=c=>c?"yes":"",s=(c=[])=>c.map(X).join(" "),i=c=>["/bin/sh","-c",`${e.prelude??""}${c}`,"dbrig"];if(!t||!a||!(n.restored||n.capturing))return e.prelude?i(`exec ${s(r.entrypoint)} "$@"`):void 0;let m=t.stopSignal==="STOP",p={data:a,user:t.user,entrypoint:s(r.entrypoint),skippable:o(Ke(n.spec,r)),restored:o(n.restored),capturing:o(n.capturing),pausing:o(m),shutdown:m?"TERM":t.stopSignal,renew:s(t.renewal?.command),renewal:t.renewal?.path??"",arrival:We.join(a,A),parcel:z(n.spec),scratch:M(n.spec),announcement:K};return i(Z(be,p))}var ze=2**30;function Je({dataDirectory:e},{spec:r}){let n=t=>`${t}/`.startsWith(`${e}/`)||`${e}/`.startsWith(`${t}/`);return Object.fromEntries(Object.entries(r.tmpfs??{}).filter(([t])=>!n(t)))}function J({spec:e,id:r}){return e.service?.containerName??`dbrig-${e.name}-${r}`}var B=({name:e,service:r})=>[...new Set([e,...r?.aliases??[]])];function Qe({service:e}){let r=n=>t=>({Type:"volume",Source:"",Target:t,VolumeOptions:{NoCopy:n}});return e?[...e.emptied.map(r(!0)),...e.volumes.map(r(!1))]:[]}function ke(e,r,n,t,a){let{spec:o,id:s}=t,{service:i,entrypoint:m}=o,p=n.network??t.network,c=n.publish(e.ports,o),g=[...e.ports.map(u=>`${u}/tcp`),...Object.keys(c)];return{...i?.config,Image:r.id,Entrypoint:ye(e,r.facts,t)??(m?.length===0?[""]:m),Cmd:e.command.length>0?e.command:void 0,Env:Object.entries({...e.env,...e.userEnv??o.env}).map(([u,d])=>`${u}=${d}`),Labels:{...i?.config.Labels,...i?.containerName&&{[F]:i.containerName},[k]:s,[$]:t.owner,[x]:n.neighbour??""},ExposedPorts:Object.fromEntries(g.map(u=>[u,{}])),...p&&p!==V&&{NetworkingConfig:{EndpointsConfig:{[p]:{Aliases:B(o)}}}},HostConfig:{NetworkMode:p,PortBindings:c,Mounts:[...a,...Qe(o)],Tmpfs:Je(e,t),ShmSize:ze,LogConfig:{Type:"json-file",Config:{"max-size":"32m","max-file":"2"}},...i?.hostConfig}}}import{posix as $e}from"node:path";import{buffer as Ye}from"node:stream/consumers";var qe=256*2**20;async function Se(e,{dataDirectory:r="/",restart:n},t,a,o){let s=$e.dirname(r),i=n?.renewal?[{...n.renewal,mode:420}]:[],m={path:$e.join(r,A),content:"",mode:420};if(!n?.unpackInside||a.bytes>qe)return I(e,s,R(a,v([...i,m],s)),o);let p=await Ye(v(i,s)),c=se(z(t),a.bytes-ie+p.length,R(a,[p]));return I(e,"/",R(c,v([m],"/")),o)}var De=Ee(Re(),1);import{posix as Q}from"node:path";import{addAbortSignal as ve}from"node:stream";import{pipeline as Xe}from"node:stream/promises";var Ze=new RegExp(`${K} (\\d+), with status (\\d+) and scripts (\\d)\\.`);async function et(e){let r="";for await(let n of e){r=r.slice(-200)+n.toString("latin1");let t=Ze.exec(r);if(t)return t.slice(1)}throw new w("The container ended while its data was being copied.")}function Ie(e,r,n){let{dataDirectory:t="/",restart:a}=r,o=a?.renewal?[Q.relative(t,a.renewal.path)]:[],s=[A,...o,...a?.discard??[]];return async(i,{signal:m})=>{let p=await e.attach({stream:!0,stdout:!0,abortSignal:m}),c=ve(m,p),g=d=>e.kill({signal:d,abortSignal:m}),u=setInterval(()=>g(W.abandon).catch(()=>{}),i);try{let[[d,b,D]]=await Promise.all([et(c),g(W.stash)]);if(b!=="0")throw new w(`Stopping the server or copying its data ended with status ${b}.`);let Ce=D==="1"||!!(n.build||n.files);return{path:`${M(n)}-${d}/${Q.basename(t)}`,discard:s,scripted:Ce}}finally{clearInterval(u),c.destroy()}}}async function*tt(e){let r=(0,De.extract)();Xe(e,r).catch(()=>{});for await(let n of r)yield*n}async function xe(e,{path:r},n){let t=async a=>ve(n,await e.getArchive({path:a,abortSignal:n}));try{return tt(await t(Q.join(r,"../data.tar")))}catch(a){if(h(a)!==404)throw a;return t(r)}}var Y=e=>`dbrig-${e}`;async function Oe(e,r,{spec:n,id:t,restored:a}){let o=n.storage==="memory",s=o?{type:"tmpfs",device:"tmpfs",...n.storageLimit&&{o:`size=${n.storageLimit}`}}:{},i={[k]:t},m=o&&await _();return m&&await e.createVolume({Name:Y(t),DriverOpts:s,Labels:i,...l()}),{Type:"volume",Source:m?Y(t):"",Target:r,VolumeOptions:{NoCopy:o||a,Labels:i,DriverConfig:{Name:"local",Options:s}}}}async function Pe(e,r){await _()&&await e.getVolume(Y(r)).remove(l()).catch(n=>{if(h(n)!==404)throw n})}var ot=1e4,at=/port is already allocated|address already in use|ports are not available/i;async function it(e,r,n,t,a){for(let o=performance.now()+ot;;await nt(25)){let s=await e.inspect({abortSignal:a});if(!s.State.Running&&t.service&&t.engine==="generic")return{host:"",ports:{},startedAt:s.State.StartedAt};if(!s.State.Running)throw new w("The container ended as soon as it started.");try{return{...r.reach(s,n.ports,t),startedAt:s.State.StartedAt}}catch(i){if(performance.now()>o)throw i}}}async function st(e,{host:r="localhost"}){let n=["localhost","127.0.0.1","::1",r,J(e),...B(e.spec)],t=Object.entries(await e.certify?.(n)??{}).map(([a,o])=>[`${ee}/${a}`,o]);return[...Object.entries({...e.spec.service?.texts,...e.spec.texts}),...t].map(([a,o])=>({path:a,content:o,mode:420}))}async function ct(e,r,n,t,a){let{signal:o}=a,s=E(t.spec.engine).container(t,r.facts),i={...s,ports:[...new Set([...s.ports,...t.spec.ports??[]])]};o.throwIfAborted();let m=i.dataDirectory?[await Oe(e,i.dataDirectory,t)]:[],{platform:p}=t.spec,c=await e.createContainer({_query:{name:J(t),...p&&{platform:p}},_body:ke(i,r,n,t,m),...l()});t.spec.files&&await(await import("./54LE3ETM.js")).copyFiles(c,t.spec,i,o);let g=[...await st(t,n),...i.files??[]];g.length>0&&await I(c,"/",v(g,"/"),o),n.network&&t.network&&await e.getNetwork(t.network).connect({Container:c.id,EndpointConfig:{Aliases:B(t.spec)}}),await c.start({abortSignal:o});let[{host:u,ports:d,startedAt:b}]=await Promise.all([it(c,n,i,t.spec,o),t.state&&Se(c,i,t.spec,t.state,o)]);return{host:u,port:d[i.ports[0]??0]??0,containerId:c.id,startedAt:b,administrator:i.administrator,access:{ports:d,log:async()=>rt(await L(e,c)),healthcheck:r.facts.healthcheck},exited:D=>de(e,c,D),dataDirectory:i.dataDirectory,stash:Ie(c,i,t.spec)}}async function Ae(e,r,n,t,a){try{return await ct(e,r,n,t,a)}catch(o){a.signal.throwIfAborted();let{service:s,bindings:i}=t.spec;if(s?.containerName&&/name .* already in use/.test(C(o))){let c="Stop and remove it, as with `docker compose down`.";throw new w(`Another container has the name ${s.containerName}.`,{hint:c,cause:o})}let m=i?.find(({published:c})=>C(o).includes(`:${c}`))??i?.[0],p=t.spec.port??Number(m?.published);throw p&&at.test(C(o))?new ae(p,o):y("start the container",o)}}function mt({Config:e},{entrypoint:r,service:n}){let{Test:t,Interval:a=0,Timeout:o=0}=e.Healthcheck??{},s=n?.healthcheck;return{entrypoint:r??[e.Entrypoint??[]].flat(),command:r?[]:e.Cmd??[],env:Object.fromEntries((e.Env??[]).map(i=>i.split(/=(.*)/s))),user:n?.config.User??e.User??"",volumes:Object.keys(e.Volumes??{}),healthcheck:{test:s?.test??t,interval:s?.interval??(Math.ceil(a/1e6)||void 0),timeout:s?.timeout??(Math.ceil(o/1e6)||void 0)}}}var Sr={name:"docker",async obtain(e,r,n){let t=f(),{build:a,platform:o}=e,s={...r,platform:o,credentials:e.credentials},[{inspection:i,cacheHit:m,uncached:p,recipe:c},g]=await Promise.all([a?import("./7NLWGVFR.js").then(({ensureBuilt:b})=>b(t,a,s,n)):oe(t,e.image,s,n).then(b=>({...b,recipe:void 0})),le(t,r.job,n)]),u={id:o&&!a&&(await re(t,e.image))?.Id||i.Id,facts:mt(i,e)},d=E(e.engine).container({spec:e,password:"",bootPassword:"",restored:!1},u.facts);return{identity:`${c??i.Id} ${i.Os}/${i.Architecture}`,cacheHit:m,uncached:p,restartable:d.restart!==void 0&&d.dataDirectory!==void 0,start:(b,D)=>Ae(t,u,g,b,D)}},prefetch:async({image:e,platform:r},n,t)=>(await import("./VST3ULZQ.js")).prefetchImage(f(),e,{...n,platform:r},t),tenants:async()=>(await Promise.all([pe(f()),we(f())])).flat(),async openNetwork(e,r,n,{signal:t}){let a=n?.id||T(),o=a?await P(f(),a,t):void 0;await he(f(),e,r,o?.Id)},removeNetwork:e=>ge(f(),e),async keep(e,r,n){for(let t of[e].flat())await ne(f(),t,r,n)},condition:e=>O(f(),e,"inspect the container",j),logMark:()=>Date.now()/1e3,log:(e,r)=>O(f(),e,"read the container's log",n=>L(f(),n,r)),stashed:(e,r,n)=>O(f(),e,"read the copied data",t=>xe(t,r,n)),execute:async(...e)=>(await import("./XVT4PG3R.js")).execute(...e),async remove(e){await O(f(),e,"remove the container",fe),await Pe(f(),e)}};export{Sr as dockerRuntime};
