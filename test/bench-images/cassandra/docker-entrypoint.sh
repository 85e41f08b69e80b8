#!/usr/bin/env bash
source /usr/local/lib/entrypoint-library.sh

[[ $# != 0 && $1 != -* ]] || set -- cassandra -f "$@"
[[ $1 == cassandra ]] || exec "$@"

give_to cassandra "$CASSANDRA_CONF" /var/lib/cassandra /var/log/cassandra
if is_root; then exec gosu cassandra "$0" "$@"; fi

# Usage: replace FILE PATTERN TEXT
replace() {
  local changed
  changed=$(sed -E "s/$2.*/$3/" "$CASSANDRA_CONF/$1")
  echo "$changed" >"$CASSANDRA_CONF/$1"
}

read -r address _ < <(hostname -I)
[[ ${CASSANDRA_LISTEN_ADDRESS:-auto} != auto ]] || CASSANDRA_LISTEN_ADDRESS=$address
[[ ${CASSANDRA_BROADCAST_ADDRESS:=$CASSANDRA_LISTEN_ADDRESS} != auto ]] || CASSANDRA_BROADCAST_ADDRESS=$address
: "${CASSANDRA_RPC_ADDRESS:=0.0.0.0}" "${CASSANDRA_BROADCAST_RPC_ADDRESS:=$CASSANDRA_BROADCAST_ADDRESS}"

replace cassandra.yaml '- seeds:' "- seeds: \"${CASSANDRA_SEEDS:-$CASSANDRA_BROADCAST_ADDRESS}\""
for key in {broadcast,broadcast_rpc,listen,rpc}_address cluster_name endpoint_snitch num_tokens; do
  variable=CASSANDRA_${key^^}
  [[ -z ${!variable} ]] || replace cassandra.yaml "^(# )?$key:" "$key: ${!variable}"
done
[[ -z $CASSANDRA_DC ]] || replace cassandra-rackdc.properties ^dc= "dc= $CASSANDRA_DC"
[[ -z $CASSANDRA_RACK ]] || replace cassandra-rackdc.properties ^rack= "rack= $CASSANDRA_RACK"
exec "$@"
