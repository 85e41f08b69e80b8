#!/usr/bin/env bash
# Provides the images of test/support/images.ts: pulls the official ones, and builds those that have none.
# shellcheck source=scripts/test-bench/common.sh
source "$(dirname "$0")/common.sh"

"$SCRIPTS/tool.sh" node24
images=$(cd "$ROOT" && DBRIG_TEST_IMAGES=official "$BENCH_DIR/bin/node24" --input-type=module \
  --eval "import { IMAGES } from './test/support/images.ts'; console.log(Object.values(IMAGES).join(' '))")

for image in $images; do
  if [[ $image == dbrig-test/* ]]; then
    "$SCRIPTS/image.sh" "${image#*/}"
  else
    docker image inspect "$image" >/dev/null 2>&1 || logged "${image//\//-}" docker pull "$image"
  fi
done
