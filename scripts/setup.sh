#!/usr/bin/env bash
# Installs the Debian packages that are missing, for one of: build (the default), test, mpich, lint, fuzz, clang
# or chroot.
set -euo pipefail

packages=(g++ cmake make ninja-build pkg-config libopenmpi-dev openmpi-bin libsimgrid-dev libeigen3-dev
  libboost-program-options-dev libsuitesparse-dev libopenblas-dev nlohmann-json3-dev libfmt-dev libhwy-dev
  libpugixml-dev libmuparser-dev libhdf5-dev libjs-vega libhypre-dev libmetis-dev gfortran python3-numpy)
testing=(libgtest-dev librapidcheck-dev libboost-dev python3 git chromium iproute2 gmsh meshio-tools
  python3-h5py slurmctld slurmd slurm-client libpmix-dev libsundials-dev freefem++ python3-scipy python3-mpi4py
  python3-pip python3-venv)
if grep -qs bookworm /etc/os-release; then testing+=(calculix-ccx); fi # Debian 13 has none, and its test is skipped
case "${1:-build}" in
  build) ;;
  test) packages+=("${testing[@]}") ;;
  mpich) packages+=("${testing[@]}" mpich libmpich-dev) ;;
  lint) packages+=(clang-format clang-tidy python3 flake8 mypy) ;;
  fuzz) packages+=(clang libclang-rt-dev) ;;
  clang) packages+=("${testing[@]}" clang) ;;
  chroot) packages=(debootstrap debian-archive-keyring git) ;;
  *) echo "usage: $0 [build|test|mpich|lint|fuzz|clang|chroot]" >&2 && exit 2 ;;
esac

if ! command -v dpkg-query >/dev/null; then
  echo "This is not Debian, so nothing is installed. The build needs the equivalents of: ${packages[*]}" >&2
  exit 0
fi

missing=()
for package in "${packages[@]}"; do
  [[ "$(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null)" == installed ]] || missing+=("$package")
done
((${#missing[@]})) || exit 0

as_root=()
((EUID == 0)) || as_root=(sudo)
echo "Installing Debian packages${as_root:+ through sudo}: ${missing[*]}" >&2
"${as_root[@]}" apt-get update -qq >&2
"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
