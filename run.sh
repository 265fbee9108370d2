#!/usr/bin/env bash
# Sets everything up, builds build/bin/parareal and runs it with these arguments. With none, runs a demonstration.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)

"$root/scripts/setup.sh" build
[[ -f "$root/build/build.ninja" ]] || (cd "$root" && cmake --preset default >&2)
if [[ -x "$root/build/bin/parareal" ]]; then
  log=$(cmake --build "$root/build" --parallel "$(nproc)" --target parareal_product 2>&1) || { echo "$log" >&2 && exit 1; }
else
  cmake --build "$root/build" --parallel "$(nproc)" --target parareal_product >&2
fi
parareal="$root/build/bin/parareal"
(($# == 0)) || exec "$parareal" "$@"

# Each demonstration gets a folder of its own, so that none overwrites another.
number=1
while [[ -e "results/demo-$number" ]]; do number=$((number + 1)); done
out="results/demo-$number"
problem=(--nodes 8000 --tolerance 1e-5)

echo "1. The apartment on 2 real ranks, with the method that --auto chooses"
"$parareal" solve "${problem[@]}" --auto --ranks 2 --slices 64 --verify --output "$out/solution" --json "$out/real.json"
echo -e "\n2. The same on 64 simulated ranks of the Infiniband cluster, with the paper's cost of a step"
"$parareal" simulate "${problem[@]}" --auto --ranks 64 --cost-step 0.14 --json "$out/simulated.json"
echo -e "\nThat G is for linear problems only. With F and G as black boxes, as for a solver of your own:"
"$parareal" simulate "${problem[@]}" --accelerate --ranks 64 --cost-step 0.14 --json "$out/black-box.json"
echo -e "\n3. Model, simulation and real runs, side by side"
"$parareal" validate "${problem[@]}" --ranks 2 --slices 32 --schedule sync,pipelined,eager --report "$out/report.html"
echo -e "\nThe results are in $PWD/$out: open report.html in a browser, and solution/solution.pvd in ParaView."
