#!/usr/bin/env bash
source /usr/local/lib/entrypoint-library.sh

# Usage: flag_value FLAG ARGUMENT...
# Fails if the flag is absent.
flag_value() {
  local flag=$1
  while shift && (($#)); do
    case $1 in
      "$flag") echo "$2" && return ;;
      "$flag"=*) echo "${1#*=}" && return ;;
    esac
  done
  return 1
}

has_flag() { flag_value "$@" >/dev/null; }

is_initialised() {
  local marker
  for marker in WiredTiger journal local.0 storage.bson; do
    [[ ! -e $dbpath/$marker ]] || return 0
  done
  return 1
}

# The temporary server listens on loopback TCP, without authentication.
first_boot() {
  local dropped='--bind_ip|--port|--keyFile|--logpath|--pidfilepath' server=() file
  [[ -z $MONGO_INITDB_ROOT_USERNAME ]] || dropped+='|--replSet'
  while (($#)); do
    if [[ $1 =~ ^($dropped)$ ]]; then
      shift
    elif [[ ! $1 =~ ^(($dropped)=.*|--auth|--bind_ip_all|--logappend)$ ]]; then
      server+=("$1")
    fi
    shift
  done
  server+=(--bind_ip 127.0.0.1 --port 27017 --logpath "/proc/$$/fd/1" --logappend --pidfilepath /tmp/first-boot.pid)

  "${server[@]}" --fork
  [[ -z $MONGO_INITDB_ROOT_USERNAME ]] || create-root-user "$MONGO_INITDB_ROOT_USERNAME" "$MONGO_INITDB_ROOT_PASSWORD"
  export MONGO_INITDB_DATABASE=${MONGO_INITDB_DATABASE:-test}
  for file in "${init_files[@]}"; do
    if [[ $file == *.sh ]]; then
      source "$file"
    else
      [[ -x /usr/bin/mongo ]] || fatal "the stand-in has no MongoDB shell to run $file"
      mongo --quiet "$MONGO_INITDB_DATABASE" "$file"
    fi
  done
  "${server[@]}" --shutdown
  printf '\nMongoDB init process complete; ready for start up.\n\n'
}

[[ $1 != -* ]] || set -- mongod "$@"
[[ $1 == mongod ]] || exec "$@"

if is_root; then
  give_to mongodb /data/db /data/configdb
  # The temporary server opens the container's output by its path.
  chown --dereference mongodb "/proc/$$/fd/"{1,2} || true
  exec gosu mongodb "$0" "$@"
fi

setting MONGO_INITDB_ROOT_USERNAME
setting MONGO_INITDB_ROOT_PASSWORD
if [[ $MONGO_INITDB_ROOT_USERNAME && $MONGO_INITDB_ROOT_PASSWORD ]]; then
  has_flag --auth "$@" || set -- "$@" --auth
elif [[ $MONGO_INITDB_ROOT_USERNAME$MONGO_INITDB_ROOT_PASSWORD ]]; then
  fatal 'set both MONGO_INITDB_ROOT_USERNAME and MONGO_INITDB_ROOT_PASSWORD, or neither'
fi

dbpath=$(flag_value --dbpath "$@" || echo /data/db)
init_files=(/docker-entrypoint-initdb.d/*.{sh,js})
if [[ $MONGO_INITDB_ROOT_USERNAME || ${init_files[0]} ]] && ! is_initialised; then first_boot "$@"; fi

has_flag --bind_ip "$@" || has_flag --bind_ip_all "$@" || set -- "$@" --bind_ip_all
unset "${!MONGO_INITDB_@}"
exec "$@"
