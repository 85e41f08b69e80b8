# What the recipes that take the server from conda-forge share.
suite=bookworm
packages=(locales)
prefix=/usr/lib/postgresql/${target#*:}
build_args=(PGDATA=/var/lib/postgresql/data DATA_VOLUME=/var/lib/postgresql/data)

stage() {
  keep_programs ".$prefix" 'pg.*|p(sql|ostgres|ostmaster)|(init|cluster|reindex|vacuum)db|(create|drop)(db|user)'
  mkdir -p usr/share/postgresql
  ln -s "$prefix/share" "usr/share/postgresql/${prefix##*/}"
  [[ -e .$prefix/share/zoneinfo ]] || ln -s /usr/share/zoneinfo ".$prefix/share/"
  # The first is the official image's. The second is where these clients look.
  echo "unix_socket_directories = '/var/run/postgresql,/tmp'" >>".$prefix/share/postgresql.conf.sample"
}
