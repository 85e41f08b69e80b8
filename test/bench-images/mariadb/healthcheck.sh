#!/usr/bin/env bash
# Usage: healthcheck.sh [--connect] [--innodb_initialized]
set -euo pipefail

ask() { mariadb --defaults-extra-file=/var/lib/mysql/.my-healthcheck.cnf --skip-column-names --execute "$1"; }

for check; do
  case $check in
    --connect) [[ $(ask 'SELECT @@skip_networking') == 0 ]] ;;
    --innodb_initialized) [[ $(ask "SELECT support FROM information_schema.engines WHERE engine = 'InnoDB'") =~ YES|DEFAULT ]] ;;
    *)
      echo "the stand-in has no check $check" >&2
      exit 1
      ;;
  esac
done
