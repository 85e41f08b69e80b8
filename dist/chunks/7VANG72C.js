import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
var t=`# shellcheck shell=sh
# Gives a new cluster dbrig's defaults. They go first in its postgresql.conf, so that every other source of a setting
# wins. An entrypoint sources this, hence the subshell.
(
  file=$PGDATA/postgresql.conf
  [ -w "$file" ] || exit 0
  # The line that initdb writes is nobody's choice.
  rest=$(sed 's/^max_connections = 100[[:space:]]*# (change requires restart)$/#&/' "$file")
  {
    echo 'fsync = off'
    # Each worker of a parallel test run brings a pool of its own.
    echo 'max_connections = 300'
    # These keep empty WAL segments out of memory and out of a captured state.
    [ "$(cut -d . -f 1 "$PGDATA/PG_VERSION")" -lt 12 ] || printf '%s = off\\n' wal_recycle wal_init_zero
    printf '%s\\n' "$rest"
  } >"$file"
  # The first-boot server would otherwise keep spare segments when it stops.
  [ ! -e "$PGDATA/postmaster.pid" ] || kill -HUP "$(head -n 1 "$PGDATA/postmaster.pid")" || :
)
`;export{t as a};
