#!/usr/bin/env bash
# Installs the MySQL of the suite's stand-in on this machine, for the native runtime.
# shellcheck source=scripts/test-bench/common.sh
source "$(dirname "$0")/common.sh"
# shellcheck source=scripts/test-bench/conda.sh
source "$SCRIPTS/conda.sh"

read -ra packages < <(sed -n 's/^conda=(\(.*\))/\1/p' "$RECIPES/mysql/8.4.recipe")
# Not under the home folder, which a server that drops to another user may be unable to enter.
home=/var/tmp/dbrig-bench-mysql-$EUID

install_server() {
  umask 022
  rm -rf "$home"
  conda_install "$home" "$home" "${packages[@]}"
  keep_programs "$home" 'mysql.*'
  echo "${packages[*]}" >"$home/source"
}

ensure() {
  if [[ ! -O $home || ! -e $home/source || $(<"$home/source") != "${packages[*]}" ]]; then
    can_use_conda host-mysql || return 0
    logged host-mysql install_server
  fi
  ln -sfn "$home" "$BENCH_DIR/mysql"
}

locked host-mysql ensure
