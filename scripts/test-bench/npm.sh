#!/usr/bin/env bash
# Installs each major version of npm that users have, beside a Node that all of them accept.
# shellcheck source=scripts/test-bench/common.sh
source "$(dirname "$0")/common.sh"

# Usage: install_npm VERSION FOLDER
install_npm() {
  rm -rf "$2"
  mkdir -p "$2/bin"
  ln -s "$BENCH_DIR/bin/node24" "$2/bin/node"
  PATH=$2/bin:$PATH npm install --global --prefix "$2" --no-audit --no-fund --loglevel error "npm@$1"
  echo "$1" >"$2/version"
}

ensure() {
  local version folder
  for version in 10.9.11 11.19.1 12.2.3; do
    folder=$BENCH_DIR/npm-${version%%.*}
    [[ -e $folder/version && $(<"$folder/version") == "$version" ]] || logged "${folder##*/}" install_npm "$version" "$folder"
  done
}

"$SCRIPTS/tool.sh" node24
locked npm ensure
