#!/usr/bin/env bash
source /usr/local/lib/entrypoint-library.sh

docker_process_sql() {
  PGHOST='' PGHOSTADDR='' psql --no-psqlrc --no-password --set ON_ERROR_STOP=1 \
    --username "$POSTGRES_USER" --dbname "$POSTGRES_DB" "$@"
}
psql=(docker_process_sql)

# From 18, the default PGDATA is refused next to data, or a mount, where older images kept theirs.
refuse_old_layout() {
  [[ $PGDATA == "/var/lib/postgresql/$PG_MAJOR/docker" ]] || return 0
  local old
  for old in /var/lib/postgresql{,/data,/*/docker}; do
    [[ ! -s $old/PG_VERSION ]] || fatal "in 18+, data belongs in $PGDATA, but there is some in $old"
  done
  if mountpoint -q /var/lib/postgresql/data; then
    fatal "in 18+, data belongs in $PGDATA, so the mount at /var/lib/postgresql/data would be unused"
  fi
}

create_cluster() {
  local arguments encryption
  # The official image lets a shell evaluate this variable too.
  eval "arguments=($POSTGRES_INITDB_ARGS)"
  initdb --username="$POSTGRES_USER" --pwfile=<(printf '%s\n' "$POSTGRES_PASSWORD") "${arguments[@]}" \
    ${POSTGRES_INITDB_WALDIR:+--waldir "$POSTGRES_INITDB_WALDIR"}
  encryption=$(postgres -C password_encryption "$@")
  # Version 9.6 has only on and off.
  [[ $encryption != on ]] || encryption=md5
  printf '\nhost all all all %s\n' "${POSTGRES_HOST_AUTH_METHOD:-$encryption}" >>"$PGDATA/pg_hba.conf"
}

create_database() {
  local found
  found=$(docker_process_sql --dbname postgres --set name="$POSTGRES_DB" --tuples-only \
    <<<"SELECT true FROM pg_database WHERE datname = :'name'")
  [[ $found ]] || docker_process_sql --dbname postgres --set name="$POSTGRES_DB" <<<'CREATE DATABASE :"name"'
}

first_boot() {
  [[ $POSTGRES_PASSWORD || $POSTGRES_HOST_AUTH_METHOD == trust ]] ||
    fatal 'Database is uninitialized and superuser password is not specified: set POSTGRES_PASSWORD'
  refuse_old_layout
  create_cluster "$@"
  local -x PGPASSWORD=${PGPASSWORD:-$POSTGRES_PASSWORD}
  pg_ctl start -w -o "$(printf '%q ' "$@" -c listen_addresses= -p "${PGPORT:-5432}")"
  create_database
  run_init_files
  pg_ctl stop -w -m fast
  printf '\nPostgreSQL init process complete; ready for start up.\n\n'
}

[[ $1 != -* ]] || set -- postgres "$@"
if [[ $1 != postgres ]] || asks_for_help "$@"; then exec "$@"; fi

setting POSTGRES_PASSWORD
setting POSTGRES_USER postgres
setting POSTGRES_DB "$POSTGRES_USER"
setting POSTGRES_INITDB_ARGS

give_to postgres "$PGDATA" /run/postgresql ${POSTGRES_INITDB_WALDIR:+"$POSTGRES_INITDB_WALDIR"}
chmod 00700 "$PGDATA" || true
if is_root; then exec gosu postgres "$0" "$@"; fi

if [[ -s $PGDATA/PG_VERSION ]]; then
  printf '\nPostgreSQL Database directory appears to contain a database; Skipping initialization\n\n'
else
  first_boot "${@:2}"
fi
exec "$@"
