#!/usr/bin/env bash
# Usage: image.sh NAME:TAG
# Builds dbrig-test/NAME:TAG from test/bench-images/NAME, unless it was built from the same recipe.
# shellcheck source=scripts/test-bench/common.sh
source "$(dirname "$0")/common.sh"
# shellcheck source=scripts/test-bench/debian.sh
source "$SCRIPTS/debian.sh"
# shellcheck source=scripts/test-bench/binaries.sh
source "$SCRIPTS/binaries.sh"
# shellcheck source=scripts/test-bench/conda.sh
source "$SCRIPTS/conda.sh"

target=$1
image=dbrig-test/$target
folder=$RECIPES/${target%:*}
label=dbrig-test.recipe
package_list=etc/bench-packages

# What a recipe may set; docs/test-bench.md explains each.
suite='' parent='' packages=() skip=() build_args=() conda=() prefix=''
stage() { :; }
# shellcheck source=/dev/null
source "$folder/${target#*:}.recipe"

# Covers the recipe's folder, those of its ancestors, and the way packages are unpacked.
recipe_hash() {
  local next=$target
  {
    cat "$SCRIPTS/debian.sh"
    while [[ $next ]]; do
      echo "$next"
      cd "$RECIPES/${next%:*}"
      find . -type f -print0 | LC_ALL=C sort -z | xargs -0 sha256sum
      next=$(sed -n 's/^parent=//p' "${next#*:}.recipe")
    done
  } | sha256sum | cut -c 1-16
}

is_current() {
  [[ $(docker image inspect --format "{{index .Config.Labels \"$label\"}}" "$image" 2>/dev/null) == "$hash" ]]
}

# The classic builder walks the whole image after every line of a Dockerfile, which is slow with the containerd store.
# A new client needs a plugin for BuildKit, and Debian 12's has it built in.
docker_build() {
  local client
  for client in $(type -ap docker); do
    DOCKER_BUILDKIT=1 "$client" build --help &>/dev/null || continue
    DOCKER_BUILDKIT=1 "$client" build "$@"
    return
  done
  DOCKER_BUILDKIT=0 docker build "$@"
}

build() {
  make_scratch
  cd "$SCRATCH"
  cp -r "$folder/." .
  local inherited='' resolved='' added version
  [[ -z $parent ]] || inherited=$(docker run --rm --network none --entrypoint cat "dbrig-test/$parent" "/$package_list")
  ((${#packages[@]} == 0)) || resolved=$(resolve_packages "$suite" "${packages[@]}" | without_packages "${skip[@]}")
  mapfile -t added < <(grep -vxF -e "$inherited" <<<"$resolved")
  version=$(sed -n "s/^${packages[0]:-}=//p" <<<"$resolved")

  unpack_packages "$suite" "$SCRATCH/root" "${added[@]}"
  mkdir -p root/etc
  printf '%s\n' "$inherited" "${added[@]}" >"root/$package_list"
  if ((${#conda[@]})); then
    conda_install "$SCRATCH/root$prefix" "$prefix" "${conda[@]}"
    version=$(conda_version "root$prefix" "${conda[0]%%=*}")
  fi
  (cd root && stage)
  build_args+=("PARENT=dbrig-test/$parent" "TAG=${target#*:}" "VERSION=$version")
  docker_build --network none --force-rm --no-cache --tag "$image" --label "$label=$hash" \
    "${build_args[@]/#/--build-arg=}" .
}

ensure() {
  is_current && return
  ((${#conda[@]} == 0)) || can_use_conda "$target" || return 0
  [[ -z $parent ]] || "$SCRIPTS/image.sh" "$parent"
  logged "$target" build
}

hash=$(recipe_hash)
locked "$target" ensure
