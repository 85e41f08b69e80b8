#!/usr/bin/env bash
# Usage: test-bench.sh [TARGET...]
# Sets up what the tests need, without a container registry. See docs/test-bench.md.
# shellcheck source=scripts/test-bench/common.sh
source "$(dirname "$0")/test-bench/common.sh"

TOOLS=(act actionlint docker-compose goose migrate node24 pytest)
[[ ${DBRIG_TEST_LONG:-} != 1 ]] || TOOLS+=(go-migrators rust-migrators)
IMAGES=()
for recipe in "$RECIPES"/*/*.recipe; do
  recipe=${recipe#"$RECIPES/"}
  recipe=${recipe%.recipe}
  IMAGES+=("${recipe/\//:}")
done

usage() {
  echo "Usage: $0 [TARGET...]"
  echo "  groups: all (the default), images, tools, native"
  echo "  images: ${IMAGES[*]}"
  echo "  tools:  ${TOOLS[*]}"
  echo "  other:  engine registry servers host-mysql npm official"
}

# Each job is a script of test-bench/ and its argument.
jobs=()
needs_engine=false

plan() {
  local target
  for target; do
    case $target in
      all) plan registry images tools native npm ;;
      images) if [[ ${DBRIG_TEST_IMAGES:-} == official ]]; then plan official; else plan "${IMAGES[@]}"; fi ;;
      tools) plan "${TOOLS[@]}" ;;
      native) plan servers host-mysql ;;
      engine) needs_engine=true ;;
      registry | servers) jobs+=("host-packages.sh $target") ;;
      host-mysql | npm) jobs+=("$target.sh") ;;
      official) jobs+=("$target.sh") needs_engine=true ;;
      -h | --help) usage && exit ;;
      *)
        target=${target#dbrig-test/}
        if [[ " ${IMAGES[*]} " == *" $target "* ]]; then
          jobs+=("image.sh $target") needs_engine=true
        elif [[ " ${TOOLS[*]} " == *" $target "* ]]; then
          jobs+=("tool.sh $target")
        else
          say "unknown target: $target"
          usage >&2
          exit 2
        fi
        ;;
    esac
  done
}

plan "${@:-all}"
if $needs_engine; then "$SCRIPTS/engine.sh"; fi

run_job() {
  local words
  read -ra words <<<"$1"
  "$SCRIPTS/${words[0]}" "${words[@]:1}"
}

# All at once, so that downloads overlap with unpacking; locks order the jobs that share a parent image.
pids=()
for job in "${jobs[@]}"; do
  run_job "$job" &
  pids+=($!)
done

failed=()
for index in "${!pids[@]}"; do
  wait "${pids[index]}" || failed+=("${jobs[index]}")
done

# One broken download among hundreds should not fail a whole CI run.
for job in "${failed[@]}"; do
  say "trying '$job' once more"
  run_job "$job" || die "failed: $job"
done
