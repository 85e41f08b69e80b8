#!/usr/bin/env bash
# Makes sure that a Docker engine answers, installing and starting one only where none does.
# shellcheck source=scripts/test-bench/common.sh
source "$(dirname "$0")/common.sh"

answers() { docker version >/dev/null 2>&1; }

start() {
  [[ -z ${DOCKER_HOST:-} ]] || die "no engine answers at DOCKER_HOST=$DOCKER_HOST"
  have dockerd || host_install docker.io
  # These flags leave the machine's firewall alone and publish ports on loopback only.
  as_root setsid --fork dockerd --iptables=false --ip-masq=false --ip-forward=false --ip=127.0.0.1 \
    </dev/null >"$BENCH_DIR/logs/dockerd.log" 2>&1
  local deadline=$((SECONDS + 60))
  until answers; do
    ((SECONDS < deadline)) || die "no answer from dockerd: $(docker version 2>&1 | tail -n 1; tail "$BENCH_DIR/logs/dockerd.log")"
    sleep 0.2
  done
}

ensure() { answers || logged engine start; }

locked engine ensure
