#!/usr/bin/env bash
source /usr/local/lib/entrypoint-library.sh

root_password=''

as_administrator() {
  "$1" --defaults-extra-file=<(printf '[client]\npassword="%s"\n' "$root_password") \
    --protocol=socket --socket="$socket" --user=root "${@:2}"
}

docker_process_sql() { as_administrator mysql --comments ${MYSQL_DATABASE:+--database="$MYSQL_DATABASE"} "$@"; }
mysql=(docker_process_sql)

system_sql() { docker_process_sql --database=mysql; }

prepare_directories() {
  local directories=("$datadir" "${socket%/*}") option path
  for option in general-log-file keyring_file_data pid-file secure-file-priv slow-query-log-file; do
    path=$(server_option "$option" "$@")
    [[ $path == /* ]] || continue
    [[ $option == secure-file-priv ]] || path=$(dirname "$path")
    directories+=("$path")
  done
  give_to mysql "${directories[@]}"
}

# Oracle's build has its default socket in the data directory, so the official image leaves a link there.
link_default_socket() {
  server_option socket mysqld --no-defaults >/dev/null
  [[ $socket == /var/lib/mysql/mysql.sock ]] || ln -sfT "$socket" /var/lib/mysql/mysql.sock || true
}

# Values go into the SQL unescaped, as in the official image.
create_accounts() {
  if [[ $MYSQL_RANDOM_ROOT_PASSWORD ]]; then
    MYSQL_ROOT_PASSWORD=$(openssl rand -base64 24)
    note "GENERATED ROOT PASSWORD: $MYSQL_ROOT_PASSWORD"
  fi
  {
    echo "SET autocommit = 1, sql_log_bin = 0;"
    echo "ALTER USER root@localhost IDENTIFIED BY '$MYSQL_ROOT_PASSWORD';"
    if [[ $MYSQL_ROOT_HOST != localhost ]]; then
      echo "CREATE USER root@'$MYSQL_ROOT_HOST' IDENTIFIED BY '$MYSQL_ROOT_PASSWORD';"
      echo "GRANT ALL ON *.* TO root@'$MYSQL_ROOT_HOST' WITH GRANT OPTION;"
    fi
  } | system_sql
  root_password=$MYSQL_ROOT_PASSWORD

  [[ -z $MYSQL_DATABASE ]] || system_sql <<<"CREATE DATABASE IF NOT EXISTS \`$MYSQL_DATABASE\`"
  [[ $MYSQL_USER && $MYSQL_PASSWORD ]] || return 0
  system_sql <<<"CREATE USER '$MYSQL_USER'@'%' IDENTIFIED BY '$MYSQL_PASSWORD'"
  [[ -z $MYSQL_DATABASE ]] || system_sql <<<"GRANT ALL ON \`${MYSQL_DATABASE//_/\\_}\`.* TO '$MYSQL_USER'@'%'"
}

first_boot() {
  [[ $MYSQL_ROOT_PASSWORD$MYSQL_ALLOW_EMPTY_PASSWORD$MYSQL_RANDOM_ROOT_PASSWORD ]] ||
    fatal 'Database is uninitialized and password option is not specified: set MYSQL_ROOT_PASSWORD'
  [[ $MYSQL_USER != root ]] || fatal 'MYSQL_USER="root" is not allowed: that variable names an ordinary user'

  note 'Initializing database files'
  "$@" --initialize-insecure --default-time-zone=SYSTEM
  note 'Starting temporary server'
  "$@" --daemonize --skip-networking --default-time-zone=SYSTEM --socket="$socket" || fatal 'Unable to start server.'
  link_default_socket
  [[ $MYSQL_INITDB_SKIP_TZINFO ]] || mysql_tzinfo_to_sql /usr/share/zoneinfo | system_sql
  create_accounts
  run_init_files
  note 'Stopping temporary server'
  as_administrator mysqladmin shutdown
  note 'MySQL init process done. Ready for start up.'
}

[[ $1 != -* ]] || set -- mysqld "$@"
if [[ $1 != mysqld ]] || asks_for_help "$@"; then exec "$@"; fi

note "Entrypoint script for MySQL Server $MYSQL_VERSION started."
check_server_options "$@"
datadir=$(server_option datadir "$@")
socket=$(server_option socket "$@")
setting MYSQL_ROOT_HOST %
for name in ROOT_PASSWORD DATABASE USER PASSWORD; do setting "MYSQL_$name"; done

prepare_directories "$@"
if is_root; then exec gosu mysql "$0" "$@"; fi

if [[ -d $datadir/mysql ]]; then link_default_socket; else first_boot "$@"; fi
exec "$@"
