#!/usr/bin/env bash
source /usr/local/lib/entrypoint-library.sh

[[ $1 != -* && $1 != *.conf ]] || set -- redis-server "$@"
if [[ $1 != redis-server ]] || asks_for_help "$@"; then exec "$@"; fi

give_to redis .
if is_root; then exec gosu redis "$0" "$@"; fi

umask 077
# The official image has protected mode off in its build, so the user's own settings come last and win.
shift
if [[ $1 && $1 != -* ]]; then
  printf 'protected-mode no\ninclude "%s"\n' "$1" >/tmp/server.conf
  exec redis-server /tmp/server.conf "${@:2}"
fi
exec redis-server --protected-mode no "$@"
