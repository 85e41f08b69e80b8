#!/bin/sh
# Runs "$@" in a server's container, with a home folder that holds its login. client.ts assigns $aliases.
# DBRIG_FILE_n names each file, and DBRIG_TEXT_n has its content.
# shellcheck disable=SC2154
for other in $aliases; do
  command -v "$other" >/dev/null || continue
  shift
  set -- "$other" "$@"
  break
done
command -v "$1" >/dev/null || {
  echo "dbrig: error: The image has no program named $1." >&2
  exit 127
}
[ "$DBRIG_FILE_0" ] || exec "$@"
HOME=$(mktemp -d) || exit
export HOME
trap 'rm -rf "$HOME"' EXIT
trap : INT
count=0
while eval "file=\$DBRIG_FILE_$count text=\$DBRIG_TEXT_$count" && [ "$file" ]; do
  (umask 077 && mkdir -p "$(dirname "$HOME/$file")" && printf %s "$text" >"$HOME/$file") || exit
  count=$((count + 1))
done
"$@"
