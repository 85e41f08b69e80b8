#!/usr/bin/env bash
source /usr/local/lib/entrypoint-library.sh

root_password=''

docker_process_sql() {
  MYSQL_PWD=$root_password mariadb --protocol=socket --socket="$socket" --user=root \
    ${MARIADB_DATABASE:+--database="$MARIADB_DATABASE"} "$@"
}
mysql=(docker_process_sql)

system_sql() { docker_process_sql --database=mysql "$@"; }

literal() {
  local text=${1//\\/\\\\}
  printf "'%s'" "${text//\'/\'\'}"
}

# Each MARIADB_ variable falls back to its MYSQL_ form, and init files see both.
read_settings() {
  local name old new
  setting MYSQL_ROOT_HOST %
  : "${MARIADB_ALLOW_EMPTY_ROOT_PASSWORD:=$MYSQL_ALLOW_EMPTY_PASSWORD}"
  for name in ROOT_HOST ROOT_PASSWORD RANDOM_ROOT_PASSWORD DATABASE USER PASSWORD INITDB_SKIP_TZINFO; do
    old=MYSQL_$name new=MARIADB_$name
    setting "$old"
    setting "$new" "${!old}"
    export "$old=${!new}"
  done
}

install_system_tables() {
  local argument arguments=()
  for argument; do
    [[ $argument == *[[:space:]]* ]] || arguments+=("$argument")
  done
  mariadb-install-db --datadir="$datadir" --rpm --auth-root-authentication-method=normal "${arguments[@]}" \
    --cross-bootstrap --skip-test-db --skip-log-bin --default-time-zone=SYSTEM --enforce-storage-engine= \
    --old-mode=UTF8_IS_UTF8MB3 --loose-innodb-buffer-pool-{load-at-startup,dump-at-shutdown}=0
}

# The official image polls once a second too, and start-up times depend on it.
await_temporary_server() {
  for _ in {1..30}; do
    system_sql <<<'SELECT 1' &>/dev/null && return
    sleep 1
  done
  fatal 'Unable to start server.'
}

accounts_sql() {
  local host
  echo "SET sql_log_bin = 0, sql_mode = '';"
  echo "DROP USER IF EXISTS root@'127.0.0.1', root@'::1', root@$(literal "$HOSTNAME");"
  echo "SET PASSWORD FOR root@localhost = PASSWORD($(literal "$MARIADB_ROOT_PASSWORD"));"
  if [[ $MARIADB_ROOT_HOST != localhost ]]; then
    echo "GRANT ALL ON *.* TO root@'$MARIADB_ROOT_HOST' IDENTIFIED BY $(literal "$MARIADB_ROOT_PASSWORD") WITH GRANT OPTION;"
    echo "GRANT PROXY ON ''@'%' TO root@'$MARIADB_ROOT_HOST' WITH GRANT OPTION;"
  fi
  for host in localhost 127.0.0.1 ::1; do
    echo "CREATE USER healthcheck@'$host' IDENTIFIED BY '$healthcheck_password';"
  done
  echo 'SET sql_log_bin = 1;'
  [[ -z $MARIADB_DATABASE ]] || echo "CREATE DATABASE IF NOT EXISTS \`$MARIADB_DATABASE\`;"
  [[ $MARIADB_USER && $MARIADB_PASSWORD ]] || return 0
  echo "CREATE USER '$MARIADB_USER'@'%' IDENTIFIED BY $(literal "$MARIADB_PASSWORD");"
  [[ -z $MARIADB_DATABASE ]] || echo "GRANT ALL ON \`${MARIADB_DATABASE//_/\\_}\`.* TO '$MARIADB_USER'@'%';"
}

create_accounts() {
  if [[ $MARIADB_RANDOM_ROOT_PASSWORD ]]; then
    MARIADB_ROOT_PASSWORD=$(pwgen --secure 32 1)
    note "GENERATED ROOT PASSWORD: $MARIADB_ROOT_PASSWORD"
  fi
  healthcheck_password=$(pwgen --secure 32 1)
  (
    umask 077
    printf '[mariadb-client]\nport=%s\nsocket=%s\nuser=healthcheck\npassword=%s\n' \
      "$port" "$socket" "$healthcheck_password" >"$datadir/.my-healthcheck.cnf"
  )
  accounts_sql | system_sql --binary-mode
  root_password=$MARIADB_ROOT_PASSWORD
}

first_boot() {
  [[ $MARIADB_ROOT_PASSWORD$MARIADB_ALLOW_EMPTY_ROOT_PASSWORD$MARIADB_RANDOM_ROOT_PASSWORD ]] ||
    fatal 'Database is uninitialized and password option is not specified: set MARIADB_ROOT_PASSWORD'

  note 'Initializing database files'
  install_system_tables "${@:2}"
  note 'Starting temporary server'
  "$@" --skip-networking --socket="$socket" --default-time-zone=SYSTEM --skip-slave-start \
    --loose-innodb-buffer-pool-load-at-startup=0 &
  local server=$!
  await_temporary_server
  [[ $MARIADB_INITDB_SKIP_TZINFO ]] || mariadb-tzinfo-to-sql --skip-write-binlog /usr/share/zoneinfo | system_sql
  create_accounts
  run_init_files
  note 'Stopping temporary server'
  kill "$server"
  wait "$server"
  note 'MariaDB init process done. Ready for start up.'
}

[[ $1 != -* ]] || set -- mariadbd "$@"
if [[ $1 != mariadbd && $1 != mysqld ]] || asks_for_help "$@"; then exec "$@"; fi

note "Entrypoint script for MariaDB Server $MARIADB_VERSION started."
check_server_options "$@"
datadir=$(server_option datadir "$@")
socket=$(server_option socket "$@")
port=$(server_option port "$@")
read_settings

give_to mysql "$datadir"
if is_root; then
  chown mysql "${socket%/*}" || true
  exec gosu mysql "$0" "$@"
fi

[[ -d $datadir/mysql ]] || first_boot "$@"
unset {MARIADB,MYSQL}_{ROOT_HOST,ROOT_PASSWORD,PASSWORD}
exec "$@"
