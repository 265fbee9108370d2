#!/usr/bin/env bash
# Runs ./run.sh and ./test.sh of the last commit on a fresh Debian, in a chroot. Needs root, and about 4 GB of disk.
#   scripts/try-debian.sh [RELEASE [FOLDER]]      RELEASE is trixie (Debian 13) by default
# A FOLDER is kept, and the next trial uses it again with the packages that are installed by then.
set -euo pipefail
source "$(dirname "${BASH_SOURCE[0]}")/fresh-debian.sh"
release=${1:-trixie}

make_debian "$release" "${@:2:1}"
[[ ! -d "$project/../shared/data" ]] || { mkdir "$root/trial/shared" && cp -rL "$project/../shared/data" "$root/trial/shared"; }
in_debian 'cd /trial/main; ./run.sh; ./test.sh'
echo "./run.sh and ./test.sh pass on Debian $release"
