# shellcheck shell=bash
# Sourced by every script of the test bench.

set -euo pipefail
shopt -s inherit_errexit

SCRIPTS=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
ROOT=${SCRIPTS%/scripts/*}
export RECIPES=$ROOT/test/bench-images
BENCH_DIR=${DBRIG_BENCH_DIR:-$HOME/.cache/dbrig-bench}
mkdir -p "$BENCH_DIR"/{bin,locks,logs,stamps}

say() { printf 'test-bench: %s\n' "$*" >&2; }

die() {
  say "$*"
  exit 1
}

have() { command -v "$1" >/dev/null; }

as_root() {
  if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

# Runs a command while no other run of the bench holds the same lock.
locked() {
  local name=$1
  shift
  (
    flock 9
    "$@" 9>&-
  ) 9>"$BENCH_DIR/locks/$name"
}

# Runs a slow command with its output in a log, and shows the log's end if it fails.
logged() {
  local name=$1 log=$BENCH_DIR/logs/$1.log started=$SECONDS
  shift
  say "$name: setting up"
  # In the background, because bash ignores `set -e` inside a command whose status is tested.
  "$@" >"$log" 2>&1 &
  if ! wait $!; then
    tail -n 30 "$log" >&2
    die "$name failed; the whole log is $log"
  fi
  say "$name: ready after $((SECONDS - started)) s"
}

# Creates $SCRATCH, which goes when the calling shell ends.
make_scratch() {
  SCRATCH=$(mktemp -d)
  trap 'rm -rf "$SCRATCH"' EXIT
}

# Installs Debian packages on this machine without starting their services.
host_install() { locked host-apt as_root "$SCRIPTS/apt-install.sh" "$@"; }
