#!/usr/bin/env bash
# What a user does on a bare Debian, for scripts/try-packages.sh: install_and_run.sh PACKAGE.deb GIT_URL
# Each way of installing gets only the packages that the manual names for it. The solvers check their own answers.
set -euo pipefail
package=$1 url=$2
export DEBIAN_FRONTEND=noninteractive OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
add() { apt-get install -y -qq --no-install-recommends "$@" > /dev/null; }
apt-get update -qq

echo "== The .deb, with none of the packages that it only recommends"
add "$package"
parareal solve --nodes 500 --coarse ladder --ranks 2
parareal simulate --nodes 500 --coarse ladder --ranks 16

echo "== The .deb, from Python and C++"
add python3-numpy libopenmpi-dev g++ cmake make
mpiexec -n 2 python3 logistic.py solve
python3 logistic.py simulate
cmake -B installed
cmake --build installed
mpiexec -n 2 installed/logistic
parareal simulate --program installed/logistic --ranks 16
apt-get purge -y -qq --autoremove parareal > /dev/null

echo "== FetchContent, with no numerical library and no SimGrid"
add git
cmake -B fetched -DPARAREAL_URL="$url"
cmake --build fetched --parallel "$(nproc)"
mpiexec -n 2 fetched/logistic

echo "== pip, which has no build to reuse"
fetched/_deps/parareal-src/scripts/setup.sh build > /dev/null
add python3-venv
python3 -m venv --system-site-packages venv
venv/bin/pip install --no-index "git+$url"
mpiexec -n 2 venv/bin/python logistic.py solve
venv/bin/python logistic.py simulate
