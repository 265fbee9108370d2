#!/usr/bin/env bash
# Sets everything up, builds build/bin/parareal and runs it with these arguments. With none, runs a demonstration.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)

"$root/scripts/setup.sh" build
[[ -f "$root/build/build.ninja" ]] || (cd "$root" && cmake --preset default >&2)
if [[ -x "$root/build/bin/parareal" ]]; then
  log=$(cmake --build "$root/build" --parallel "$(nproc)" --target parareal_product stepper 2>&1) || { echo "$log" >&2 && exit 1; }
else
  cmake --build "$root/build" --parallel "$(nproc)" --target parareal_product stepper >&2
fi
(($# == 0)) || exec "$root/build/bin/parareal" "$@"
exec "$root/scripts/demo.sh" "$root/build"
