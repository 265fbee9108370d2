#!/usr/bin/env bash
# Installs parareal as a .deb, through FetchContent and with pip, and runs a user's solver each time. It does so in a
# chroot with a fresh copy of this machine's Debian. Needs root, a build of ./run.sh, and about 3 GB of disk.
set -euo pipefail
source "$(dirname "${BASH_SOURCE[0]}")/fresh-debian.sh"
[[ -x "$project/build/bin/parareal" ]] || { echo "There is no build to make the .deb from. Run ./run.sh first." >&2 && exit 2; }

make_debian "$(source /etc/os-release && echo "$VERSION_CODENAME")"
(cd "$project/build" && cpack -B "$root/trial/package")
cp -r "$root/trial/main/tests/packages" "$root/trial/mine"
in_debian 'cd /trial/mine; ./install_and_run.sh /trial/package/parareal_*.deb file:///trial/main'
echo "The .deb, FetchContent and pip each run a solver that has no coarse solver"
