name: dbrig
description: Real databases for a test job. Running, migrated, seeded and gone afterwards.
branding:
  icon: database
  color: blue

inputs:
  databases:
    description: Images, one a line or separated by commas, or a mapping from names to databases.
  config:
    description: A file that describes the databases. Without `databases` or `config`, `dbrig.yml` is read.
  compose:
    description: Compose files whose services are started, one a line. Later files override.
  services:
    description: The services of `compose` to start, with their dependencies. All unless given.
  migrations:
    description: Migrations of the first database. Folders, files or globs, one a line.
  migrate-command:
    description: A shell command that migrates the first database, run with its connection in the environment.
  fixtures:
    description: SQL files and data sets for the first database. Folders, files or globs, one a line.
  database:
    description: The name of the first database on its server. `test` unless given.
  username:
    description: The user of the first database. `test` unless given.
  password:
    description: The password of the first database. Random and masked unless given.
  port:
    description: The host port of the first database. A free one unless given.
  reset:
    description: "`true` installs `dbrig_reset()` in the first database."
  copies:
    description: How many identical copies of the first database to make.
  env-presets:
    description: Sets of variables to export as well, such as `spring` or `libpq`.
  runtime:
    description: Where servers run. `auto`, `docker` or `native`.
    default: auto
  cache-images:
    description: Keep images in the Actions cache. `true`, `false`, or `fallback` to use it only when the registry fails.
    default: "true"
  cache-state:
    description: Keep the migrated, seeded data in the Actions cache. `true`, `false` or `read-only`.
    default: "true"
  cache-max-age:
    description: The age at which cached data is no longer used, such as `30m`, `12h` or `7d`.
    default: 1d
  prefetch:
    description: Download the images and the likely cached state while earlier steps run. `true` or `false`.
    default: "true"
  logs:
    description: When to upload the servers' logs. `on-failure`, `always` or `never`.
    default: on-failure
  snapshot:
    description: When to add the databases' data to that artifact, for `dbrig up --from`. `on-failure`, `always` or `never`.
    default: never
  snapshot-limit:
    description: The most that a snapshot may take once compressed, such as `500m`.
    default: 100m
  artifact-name:
    description: The name of the log artifact. Unique to the job, matrix leg and step unless given.
  retention-days:
    description: How many days the log artifact is kept. The repository's setting unless given.
  timeout:
    description: How long one phase of one database or one cache transfer may take, and a pull may stall. Seconds, or a time such as `5m`.
    default: "120"
  working-directory:
    description: The folder that relative paths in inputs start from. The workspace unless given.
  job-status:
    description: Set by the runner. Tells the post step whether the job failed.
    default: ${{ job.status }}
  job-container-id:
    description: Set by the runner. The container that the job's steps run in.
    default: ${{ job.container.id }}
  job-container-network:
    description: Set by the runner. The network of that container.
    default: ${{ job.container.network }}

outputs:
  url:
    description: The connection URL.
  plain-url:
    description: The URL without its parameters, on PostgreSQL and with `tls`.
  ca-file:
    description: With `tls`, the certificate of the authority that signed the server's.
  jdbc-url:
    description: The JDBC URL, where the engine has one.
  r2dbc-url:
    description: The R2DBC URL, where the engine has one.
  host:
    description: The host that later steps connect to.
  port:
    description: The port that later steps connect to.
  database:
    description: The name of the database on its server.
  username:
    description: The user.
  password:
    description: The password.
  contact-point:
    description: On Cassandra, the host and port.
  keyspace:
    description: On Cassandra, the keyspace.
  datacenter:
    description: On Cassandra, the local datacenter.
  container-id:
    description: The id of the server's container. Empty on the native runtime.
  image-cache-hit:
    description: "`true` if the image came from the cache."
  state-cache-hit:
    description: "`true` if the migrated, seeded data came from the cache."
  connections:
    description: Every database's connection, as JSON keyed by name.
  network:
    description: The Docker network on which each server answers to its name.
  state-directory:
    description: The value of `DBRIG_STATE_DIR` that points the `dbrig` command at this step's databases.

runs:
  using: node24
  pre: dist/pre.js
  main: dist/main.js
  post: dist/post.js
