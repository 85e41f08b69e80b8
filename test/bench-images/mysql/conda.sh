# What the recipes that take the server from conda-forge share.
suite=bookworm
prefix=/opt/mysql

stage() {
  keep_programs ".$prefix" 'mysql(|d|admin|dump|_tzinfo_to_sql)'
  rm -f ".$prefix"/lib/{libprotoc*,plugin/{*test*,*example*}}
  ln -s "$prefix"/bin/mysql{,admin,dump,_tzinfo_to_sql} usr/bin/
  ln -s "$prefix/bin/mysqld" usr/sbin/
}
