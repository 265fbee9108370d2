#!/usr/bin/env bash
# Sets everything up, builds, and runs the tests. Arguments go to CMake, such as -DPARAREAL_DATA=DIR.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")"

scripts/setup.sh test
cmake --preset test "$@"
cmake --build --preset test --parallel "$(nproc)"
ctest --preset test --parallel "$(nproc)"
