#!/usr/bin/env bash
# Makes the stand-in's MySQL runnable on this machine, through that image's own dynamic loader.
# shellcheck source=scripts/test-bench/common.sh
source "$(dirname "$0")/common.sh"

image=dbrig-test/mysql:9
# Not under the home folder, which a server that drops to another user may be unable to enter.
home=/var/tmp/dbrig-bench-mysql-$EUID

# Usage: wrap PROGRAM [ARGUMENT...]
# The arguments go last, because MySQL wants --no-defaults first.
wrap() {
  local loader libraries wrapper=$home/bin/${1##*/}
  loader=$(compgen -G "$home/usr/lib/*/ld-linux-*")
  libraries=${loader%/*}:$home/usr/lib/mysql/private
  printf '#!/bin/sh\nexec %s --library-path %s %s "$@" %s\n' "$loader" "$libraries" "$home/$1" "${*:2}" >"$wrapper"
  chmod +x "$wrapper"
}

unpack() {
  umask 022
  rm -rf "$home"
  mkdir "$home" "$home/bin"
  docker run --rm --network none --log-driver none --entrypoint bash "$image" -c \
    'cd / && tar -c usr/sbin/mysqld usr/bin/mysql* usr/share/mysql usr/lib/mysql usr/lib/*-linux-gnu' | tar -x -C "$home"
  wrap usr/sbin/mysqld --basedir="$home/usr" --lc-messages-dir="$home/usr/share/mysql" --plugin-dir="$home/usr/lib/mysql/plugin"
  local client
  for client in mysql mysqladmin mysqldump mysql_tzinfo_to_sql; do wrap "usr/bin/$client"; done
  "$home/bin/mysqld" --no-defaults --version
  echo "$source_id" >"$home/source"
}

ensure() {
  [[ -O $home && -e $home/source && $(<"$home/source") == "$source_id" ]] || logged host-mysql unpack
  ln -sfn "$home" "$BENCH_DIR/mysql"
}

"$SCRIPTS/image.sh" "${image#*/}"
source_id=$(docker image inspect --format '{{.Id}}' "$image")
locked host-mysql ensure
