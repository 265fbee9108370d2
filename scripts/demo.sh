#!/usr/bin/env bash
# The demonstration of ./run.sh, for a build that exists already: scripts/demo.sh BUILD_DIRECTORY
set -euo pipefail
parareal="$1/bin/parareal"
solver="$1/examples/stepper"

# Each demonstration gets a folder of its own, so that none overwrites another.
number=1
while [[ -e "results/demo-$number" ]]; do number=$((number + 1)); done
out="results/demo-$number"
mkdir -p "$out"

echo "examples/stepper.c solves a nonlinear reaction-diffusion equation. It has one solver, and no coarse one."
echo -e "\n1. Will Parareal pay for it? The answer takes only a few solves."
"$parareal" assess --program "$solver" --json "$out/assessment.json"

echo -e "\n2. Two real runs on this machine: first sequential stepping, and then Parareal on 2 ranks."
"$parareal" solve --program "$solver" --schedule sequential --json "$out/sequential.json" | grep -E '^(run|time) '
"$parareal" solve --program "$solver" --ranks 2 --json "$out/real.json" | grep -E '^(run|time|speedup) '

echo -e "\n3. A simulated InfiniBand cluster, supposing that each step took half a second. This calls no solver."
"$parareal" sweep --replay "$out/assessment.json" --ranks 8,16,32,64 --schedule pipelined --platform infiniband-100g \
  --cost-step 0.5 --json "$out/cluster.json" --report "$out/cluster.html" | sed -n '/^The best run/,/^$/p'

echo "4. Can the simulator be trusted? It is compared with runs on real clusters that others have published."
"$parareal" validate --published --without-paper --report "$out/published.html" |
  grep '^The simulation predicted' | fold -s -w 110

echo -e "\nThe results are in $PWD/$out. Open cluster.html and published.html in a browser."
