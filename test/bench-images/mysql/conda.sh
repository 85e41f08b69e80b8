# What the recipes that take the server from conda-forge share.
suite=bookworm
prefix=/opt/mysql

stage() {
  keep_programs ".$prefix" 'mysql(|d|admin|dump|_tzinfo_to_sql)'
  rm -f ".$prefix"/lib/{libprotoc*,plugin/{*test*,*example*}}
  ln -s "$prefix"/bin/mysql{,admin,dump,_tzinfo_to_sql} usr/bin/
  ln -s "$prefix/bin/mysqld" usr/sbin/
  # conda-forge's 5.7 looks for its messages in the wrong folder.
  [[ $target != *:5.7 ]] || sed -i "/^\[mysqld\]/a lc-messages-dir=$prefix/share/mysql" ../my.cnf
  # Oracle's builds have this default from 8.0, and conda-forge's have utf8mb3.
  [[ $target == *:5.7 ]] || sed -i '/^\[mysqld\]/a character-set-server=utf8mb4' ../my.cnf
}
