#!/usr/bin/env bash
# Makes sure that a Docker engine answers, installing and starting one only where none does.
# shellcheck source=scripts/test-bench/common.sh
source "$(dirname "$0")/common.sh"
# shellcheck source=scripts/test-bench/debian.sh
source "$SCRIPTS/debian.sh"

programs=$BENCH_DIR/engines/docker

answers() { docker version >/dev/null 2>&1; }

# The engine of Debian's unstable suite runs on Debian 12, with the runc that the older package brings.
unpack() {
  make_scratch
  locked apt-sid refresh_suite sid
  unpack_packages sid "$SCRATCH/root" docker.io containerd
  mkdir -p "${programs%/*}"
  mv "$SCRATCH/root" "$programs"
}

start() {
  [[ -z ${DOCKER_HOST:-} ]] || die "no engine answers at DOCKER_HOST=$DOCKER_HOST"
  have dockerd || host_install docker.io
  [[ -d $programs ]] || unpack
  # These flags leave the machine's firewall alone and publish ports on loopback only.
  as_root env PATH="$programs/usr/sbin:$programs/usr/bin:$PATH" setsid --fork dockerd \
    --iptables=false --ip6tables=false --ip-masq=false --ip-forward=false --ip=127.0.0.1 \
    --default-network-opt bridge=com.docker.network.bridge.host_binding_ipv4=127.0.0.1 \
    --feature containerd-snapshotter=true --data-root /var/lib/dbrig-bench/docker \
    </dev/null >"$BENCH_DIR/logs/dockerd.log" 2>&1
  local deadline=$((SECONDS + 60))
  until answers; do
    ((SECONDS < deadline)) || die "no answer from dockerd: $(docker version 2>&1 | tail -n 1; tail "$BENCH_DIR/logs/dockerd.log")"
    sleep 0.2
  done
}

ensure() { answers || logged engine start; }

locked engine ensure
