#!/usr/bin/env bash
# Prints the predictions' errors in docs/measurements.md: benchmarks/validation.sh [model] [imposed] [network]
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
PATH="${PARAREAL_BUILD:-$root/build}/bin:$PATH"
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

model() {
  parareal platform --nodes 256 --bandwidth 500kBps --latency 10ms --output slow.xml >/dev/null
  parareal sweep --nodes 1000 --payload 270000 --cost-fine 14 --cost-coarse 0.14 --platform altix-ice,slow.xml \
    --ranks 4,16,64,256 --schedule sync,pipelined,async --json - | python3 -c '
import json, sys
for run in json.load(sys.stdin)["runs"]:
    print(run["platform"], run["ranks"], run["schedule"], format(run["model_seconds"] / run["seconds"] - 1, "+.2%"))'
}

imposed() { parareal validate --nodes 300 --ranks 8,16,32 --tolerance 1e-4 --cost-fine 0.5 --cost-coarse 0.025 --repeats 1; }

network() {
  for rate in 100mbit 50mbit; do
    PARAREAL=$(command -v parareal) "$root/scripts/namespace-cluster.sh" "$rate" --nodes 300 --payload 270000 \
      --cost-fine 0.2 --cost-coarse 0.01
  done
}

(($# > 0)) || set -- model imposed network
for part in "$@"; do "$part"; done
