#!/usr/bin/env bash
source /usr/local/lib/entrypoint-library.sh

[[ $1 != -* && $1 != *.conf ]] || set -- valkey-server "$@"
if [[ $1 != valkey-server ]] || asks_for_help "$@"; then exec "$@"; fi

give_to valkey .
if is_root; then exec gosu valkey "$0" "$@"; fi

umask 077
read -ra extra_flags <<<"$VALKEY_EXTRA_FLAGS"
set -- "${@:2}" "${extra_flags[@]}"
# The official image has protected mode off in its build, so the user's own settings come last and win.
if [[ $1 && $1 != -* ]]; then
  printf 'protected-mode no\ninclude "%s"\n' "$1" >/tmp/server.conf
  exec valkey-server /tmp/server.conf "${@:2}"
fi
exec valkey-server --protected-mode no "$@"
