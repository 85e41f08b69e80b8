#!/bin/sh
# Restores the archive on stdin, without what served dbrig_reset(): that knows tables by ids which no dump keeps.
set -e
cd "$(mktemp -d)"
trap 'rm -r "$PWD"' EXIT
cat >archive
pg_restore --list archive >all
grep -Ev ' TRIGGER .* dbrig_track| pg_catalog .*dbrig_reset' all >wanted || :
pg_restore --exit-on-error --use-list wanted --dbname "dbname='$PGDATABASE'" archive
