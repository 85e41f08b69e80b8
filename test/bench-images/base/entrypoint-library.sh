# What the stand-ins' entrypoints have in common.

set -eo pipefail
shopt -s nullglob

# The MySQL and MariaDB images log in this form, and some wait strategies match on it.
note() { printf '%s [%s] [Entrypoint]: %s\n' "$(date --rfc-3339=seconds)" "${2:-Note}" "$1"; }

fatal() {
  note "$1" ERROR >&2
  exit 1
}

is_root() { ((EUID == 0)); }

asks_for_help() {
  local argument
  for argument; do
    case $argument in '-?' | --help | -V | --version | --print-defaults | --describe-config) return 0 ;; esac
  done
  return 1
}

# Usage: setting NAME [DEFAULT]
# Exports NAME, taking it from the file that NAME_FILE names if there is one.
setting() {
  local name=$1 file=$1_FILE
  if [[ ${!file} ]]; then
    [[ -z ${!name} ]] || fatal "set only one of $name and $file"
    export "$name=$(<"${!file}")"
    unset "$file"
  fi
  export "$name=${!name:-$2}"
}

# Usage: give_to USER DIRECTORY...
give_to() {
  local user=$1
  shift
  mkdir -p "$@"
  if is_root; then find "$@" ! -user "$user" -exec chown --no-dereference "$user" {} +; fi
}

# Usage: server_option NAME SERVER [ARGUMENT...]
# Asks mysqld or mariadbd for an option's value, at the price of one process, as the official images do.
server_option() {
  local name=$1
  shift
  "$@" --verbose --help 2>/dev/null | sed -n "s/^$name  *//p"
}

check_server_options() {
  local complaints
  complaints=$("$@" --verbose --help 2>&1 >/dev/null) || fatal "$1 refuses its configuration: $complaints"
}

# Feeds SQL files to docker_process_sql. The entrypoint defines it, under the name that sourced init files use.
run_init_files() {
  local file
  for file in /docker-entrypoint-initdb.d/*; do
    echo "$0: init file $file"
    case $file in
      *.sh) if [[ -x $file ]]; then "$file"; else source "$file"; fi ;;
      *.sql) docker_process_sql <"$file" ;;
      *.sql.bz2) bzip2 -dc "$file" | docker_process_sql ;;
      *.sql.gz) gzip -dc "$file" | docker_process_sql ;;
      *.sql.xz) xz -dc "$file" | docker_process_sql ;;
      *.sql.zst) zstd -dc "$file" | docker_process_sql ;;
      *) echo "$0: ignoring $file" ;;
    esac
  done
}
