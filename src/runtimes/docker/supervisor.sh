#!/bin/sh
# The container's first process whenever data is restored or stashed. Data in memory is lost when its container stops,
# and cannot be put there before it starts. "$@" is the server's command. supervisor.ts assigns the parameters.
# shellcheck disable=SC2154,SC2086,SC2317

trap exit INT TERM
parent=${data%/*}/
as=
[ "$(id -u)" != 0 ] || as="$(command -v gosu || command -v su-exec) $user"

boot() {
  eval "exec $entrypoint \"\$@\""
}

# Without gosu or su-exec, $as starts with a blank.
serve() {
  case $skippable$as in
    "yes "*) boot "$@" ;;
    yes*) exec $as "$@" ;;
    *) boot "$@" ;;
  esac
}

receive() {
  if [ -e "$scratch-ran" ] && [ ! -e "$arrival" ]; then
    echo 'dbrig: the data did not outlive the restart.'
    exit 1
  fi
  : >"$scratch-ran"
  until [ -e "$arrival" ]; do sleep 0.005; done
  if [ -e "$parcel" ]; then
    tar -xf "$parcel" -C "$parent" || exit
    rm "$parcel" &
  elif [ "$as" ] && [ "$(stat -c %u "$data")" = 0 ]; then
    # Podman does not keep the owners that an archive names.
    chown -R "$user:" "$data" 2>/dev/null
  fi
  if [ "$renew" ] && [ -e "$renewal" ]; then
    eval "$as $renew" <"$renewal" >/dev/null || exit
    rm "$renewal"
  fi
}

# A signal ends `wait` early, and the process may have ended since.
await() {
  while wait "$1"; status=$?; kill -0 "$1" 2>/dev/null; do
    [ "$2" ] && [ "$asked" ] && return
  done
  [ $status -gt 128 ] || return 0
  wait "$1" 2>/dev/null
  last=$?
  [ $last = 127 ] || status=$last
}

# One archive is written much sooner than many files, but not every image has tar.
copy() {
  mkdir -m 700 "$1" || exit
  if command -v tar >/dev/null; then exec tar -cf "$1/data.tar" -C "$parent" "${data##*/}"; fi
  exec cp -a "$data" "$1/"
}

stash() {
  folder=$scratch-$((stashes += 1))
  copy "$folder" 2>"$scratch-trouble" &
  copier=$!
  await $copier
  [ $status = 0 ] || { tail -n 1 "$scratch-trouble"; rm -rf "$folder"; }
  copier=
}

# dbrig's own scripts do not count.
announce() {
  scripts=0
  for file in /docker-entrypoint-initdb.d/*; do
    case $file in *-dbrig-*.sh) ;; *) [ -e "$file" ] && scripts=1 ;; esac
  done
  echo "$announcement $stashes, with status $status and scripts $scripts."
}

start=boot
if [ "$restored" ]; then
  receive
  start=serve
fi
[ "$capturing" ] || $start "$@"

# As the first process of its own namespace, this shell can pause all the others.
everyone() { if [ $$ = 1 ]; then echo -1; else echo "$server"; fi; }
asked='' copier='' stashes=0
trap 'asked=1' USR1
trap '[ -z "$copier" ] || kill $copier' USR2
trap 'ending=1; kill -$shutdown $server' INT TERM
trap 'kill -HUP $server' HUP
trap 'kill -QUIT $server' QUIT
$start "$@" &
server=$!
while :; do
  [ "$asked" ] || await $server early
  [ "$asked" ] && [ ! "$ending" ] && kill -0 $server 2>/dev/null || exit $status
  asked=
  if [ "$pausing" ]; then
    paused=$(everyone)
    kill -s STOP -- $paused
    stash
    kill -s CONT -- $paused
  else
    kill -$shutdown $server
    await $server
    [ $status != 0 ] || stash
    [ ! "$ending" ] || exit 0
    serve "$@" &
    server=$!
  fi
  announce
done
