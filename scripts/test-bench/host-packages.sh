#!/usr/bin/env bash
# Usage: host-packages.sh servers|registry
# Installs what tests run outside containers, where it is missing.
# shellcheck source=scripts/test-bench/common.sh
source "$(dirname "$0")/common.sh"

PATH+=:/usr/sbin
missing=()

# Usage: need PROGRAM PACKAGE
need() { have "$1" || missing+=("$2"); }

case $1 in
  servers)
    compgen -G '/usr/lib/postgresql/*/bin/initdb' >/dev/null || missing+=(postgresql)
    need mariadbd mariadb-server
    need mariadb-tzinfo-to-sql mariadb-server
    need mariadb mariadb-client
    need redis-server redis-server
    ;;
  registry)
    need docker-registry docker-registry
    need zstd zstd
    need tinyproxy tinyproxy-bin
    need openssl openssl
    need shellcheck shellcheck
    ;;
esac

((${#missing[@]} == 0)) || logged "$1" host_install "${missing[@]}"
