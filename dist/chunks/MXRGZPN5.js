import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{b as n}from"./SXU2YM4O.js";var a=`#!/bin/sh
# Adds dbrig's settings to the server's file. Of two keys with one name, the later counts. launch.ts assigns $settings.
# shellcheck disable=SC2154
printf '\\n%s\\n' "$settings" >>"\${CASSANDRA_CONF:-/etc/cassandra}/cassandra.yaml" || {
  echo 'dbrig: this image is not laid out as the official one. Set "engine: generic".'
  exit 1
}
`;var f="cassandra",d=9042,p=["+IgnoreUnrecognizedVMOptions","+UnlockDiagnosticVMOptions","-UseG1GC","-UseConcMarkSweepGC","-UseParNewGC","+UseSerialGC","TieredStopAtLevel=1","-AlwaysPreTouch","-UseNUMA","-BytecodeVerificationRemote"].map(e=>`-XX:${e}`),h=["skip_wait_for_gossip_to_settle=0","ring_delay_ms=0","auto_bootstrap=false","superuser_setup_delay_ms=0","unsafesystem=true","skip_sync=true","test.flush_local_schema_changes=false","size_recorder_interval=0","memtable_row_overhead_computation_step=1000"].map(e=>`-Dcassandra.${e}`);function S({spec:e,password:o},s){let r={auto_snapshot:"false",...o&&{authenticator:"PasswordAuthenticator",authorizer:"CassandraAuthorizer"},...e.settings},i=Object.entries(r).map(([_,l])=>`${_}: ${l}`),t={...s.env,...e.env},c=[...p,...h,t.JVM_EXTRA_OPTS??""].join(" ").trim();return{ports:[d],env:{MAX_HEAP_SIZE:t.MAX_HEAP_SIZE??"1G",HEAP_NEWSIZE:t.HEAP_NEWSIZE??"128M"},userEnv:{...e.env,JVM_EXTRA_OPTS:c},command:e.command.length>0?e.command:s.command,prelude:n(a,{settings:i.join(`
`)}),dataDirectory:"/var/lib/cassandra"}}export{f as a,d as b,S as c};
