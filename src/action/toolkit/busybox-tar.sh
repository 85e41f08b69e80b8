#!/bin/sh
# Takes the GNU options that @actions/cache uses, and runs BusyBox's tar, whose path is $tar.
# shellcheck disable=SC2154
mode='' archive='' folder=. list='' program=gzip
while [ $# -gt 0 ]; do
  case $1 in
    -cf | -xf | -tf) mode=$1 archive=$2 && shift ;;
    -C) folder=$2 && shift ;;
    --files-from) list=$2 && shift ;;
    --exclude) shift ;;
    --use-compress-program) program=zstd && shift ;;
  esac
  shift
done
# The list has one name, and not every build takes -T. A pipe would hide the failure of its first program.
plain=$archive.tar
trap 'rm -f "$plain"' EXIT
if [ "$mode" = -cf ]; then
  "$tar" -cf "$plain" -C "$folder" "$(cat "$list")" && "$program" -c "$plain" >"$archive"
else
  "$program" -dc "$archive" >"$plain" && "$tar" "$mode" "$plain" -C "$folder"
fi
