# The values of the release's file that differ from the server's own defaults, or that the entrypoint replaces.
cluster_name: Test Cluster
num_tokens: 16
allocate_tokens_for_local_replication_factor: 3
partitioner: org.apache.cassandra.dht.Murmur3Partitioner
authenticator: AllowAllAuthenticator
authorizer: AllowAllAuthorizer
commitlog_sync: periodic
commitlog_sync_period: 10000ms
commit_failure_policy: stop
disk_failure_policy: stop
seed_provider:
  - class_name: org.apache.cassandra.locator.SimpleSeedProvider
    parameters:
      - seeds: "127.0.0.1:7000"
listen_address: localhost
# broadcast_address: 127.0.0.1
rpc_address: localhost
# broadcast_rpc_address: 127.0.0.1
start_native_transport: true
auto_snapshot: true
endpoint_snitch: SimpleSnitch
materialized_views_enabled: false
storage_compatibility_mode: CASSANDRA_4
