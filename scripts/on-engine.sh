#!/usr/bin/env bash
# Usage: on-engine.sh docker-20.10|podman COMMAND...
# Runs a command against another container engine, which lives as long as the command. See docs/test-bench.md.
# shellcheck source=scripts/test-bench/common.sh
source "$(dirname "$0")/test-bench/common.sh"
# shellcheck source=scripts/test-bench/conda.sh
source "$SCRIPTS/conda.sh"
# shellcheck source=scripts/test-bench/debian.sh
source "$SCRIPTS/debian.sh"

[[ $# -ge 2 && $1 =~ ^(docker-20\.10|podman)$ ]] || die "usage: $0 docker-20.10|podman COMMAND..."
((EUID == 0)) || die "another engine needs root"
engine=$1
shift
read -ra images <<<"${DBRIG_BENCH_IMAGES:-postgres:15 mysql:8.4 mariadb:10.11 mongo:6 redis:7}"
programs=$BENCH_DIR/engines/$engine
data=/var/lib/dbrig-bench/$engine
run=/run/dbrig-bench/$engine
socket=unix://$run/socket

install_engine() {
  make_scratch
  mkdir -p "${programs%/*}"
  if [[ $engine == podman ]]; then
    have nft || host_install nftables
    conda_install "$SCRATCH/root" "$programs" podman=5.8 aardvark-dns
  else
    locked apt-bookworm refresh_suite bookworm
    unpack_packages bookworm "$SCRATCH/root" docker.io containerd runc
  fi
  mv "$SCRATCH/root" "$programs"
}

serve_docker() {
  # It would otherwise share the containerd of the machine's own engine.
  [[ ! -d /run/containerd ]] || mount -t tmpfs tmpfs /run/containerd
  PATH=$programs/usr/sbin:$programs/usr/bin:$PATH exec dockerd --config-file <(echo '{}') --iptables=false \
    --host "$socket" --data-root "$data" --exec-root "$run" --pidfile "$run/pid"
}

serve_podman() {
  install -D "$programs/etc/containers/policy.json" "$run/home/.config/containers/policy.json"
  # Unlike Docker, Podman wants TLS from the tests' registry on loopback too.
  printf '[[registry]]\nlocation = "127.0.0.1"\ninsecure = true\n' >"$run/home/.config/containers/registries.conf"
  cat >"$run/containers.conf" <<END
[engine]
cgroup_manager = "cgroupfs"
events_logger = "file"
runtime = "$programs/bin/runc"
helper_binaries_dir = ["$programs/lib/podman", "$programs/bin"]
[network]
network_config_dir = "$run/networks"
END
  HOME=$run/home CONTAINERS_CONF=$run/containers.conf PATH=$programs/bin:$PATH \
    exec podman --root "$data" --runroot "$run/storage" --tmpdir "$run/tmp" system service --time 0 "$socket"
}

# Engines give one image different ids, so the recipe's label says whether it is current.
copy_image() {
  local recipe='{{index .Config.Labels "dbrig-test.recipe"}}' theirs
  theirs=$(docker --host "$socket" image inspect --format "$recipe" "$1" 2>/dev/null) || :
  [[ $theirs == "$(docker image inspect --format "$recipe" "$1")" ]] || docker save "$1" | docker --host "$socket" load --quiet >&2
}

if [[ -z ${DBRIG_BENCH_APART:-} ]]; then
  "$ROOT/scripts/test-bench.sh" "${images[@]}"
  if [[ ! -d $programs ]]; then
    [[ $engine != podman ]] || can_use_conda podman
    logged "$engine" install_engine
  fi
  have ip || host_install iproute2
  # The engine's bridge, firewall rules and mounts stay in namespaces of their own, and go with them.
  DBRIG_BENCH_APART=1 locked "$engine" unshare --net --mount "$0" "$engine" "$@"
  exit
fi

ip link set lo up
mkdir -p "$run"
mount -t tmpfs tmpfs "$run"
"serve_${engine%-*}" </dev/null >"$BENCH_DIR/logs/$engine.log" 2>&1 &
server=$!
trap 'kill "$server" && wait "$server" || :' EXIT
until docker --host "$socket" version &>/dev/null; do
  kill -0 "$server" 2>/dev/null || die "$engine did not start: $(tail "$BENCH_DIR/logs/$engine.log")"
  sleep 0.2
done
for image in "${images[@]}"; do copy_image "dbrig-test/$image"; done
DOCKER_HOST=$socket "$@"
