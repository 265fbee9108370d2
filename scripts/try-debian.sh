#!/usr/bin/env bash
# Runs ./run.sh and ./test.sh of the last commit on a fresh Debian, in a chroot. Needs root, and about 4 GB of disk.
#   scripts/try-debian.sh [RELEASE [FOLDER]]      RELEASE is trixie (Debian 13) by default
# The packages come from the source that apt already uses. A FOLDER is kept, and used again by the next trial.
set -euo pipefail
project=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
release=${1:-trixie}

cannot() { echo "cannot try Debian $release: $1" >&2 && exit 2; }
((EUID == 0)) || cannot "it needs root"
"$project/scripts/setup.sh" chroot

if (($# > 1)); then
  root=$(realpath -m "$2")
  [[ ! -e "$root" || -e "$root/.parareal-trial" || -z "$(ls -A "$root")" ]] || cannot "$root holds something else"
else
  root=$(mktemp -d)
  trap 'rm -rf --one-file-system "$root"' EXIT
fi

if [[ ! -e "$root/.parareal-trial" ]]; then
  mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | sort -u | head -n 1)
  [[ -n "$mirror" ]] || cannot "apt knows no source of Debian's packages; run apt-get update"
  debootstrap --variant=minbase "$release" "$root" "$mirror"
  chmod 755 "$root"
  touch "$root/.parareal-trial"
fi
cp -L /etc/hosts /etc/resolv.conf "$root/etc"
rm -rf --one-file-system "$root/trial"
git clone --quiet --no-hardlinks "$project" "$root/trial/main"
[[ ! -d "$project/../shared/data" ]] || { mkdir "$root/trial/shared" && cp -rL "$project/../shared/data" "$root/trial/shared"; }

# The mounts exist only in this namespace, and go with it.
unshare --mount --propagation private bash -ec '
  mount --bind "$1" "$1" # namespaces in the tests need a root that is a mount point
  for system in dev proc sys; do mount --rbind "/$system" "$1/$system"; done
  exec chroot "$1" env -i HOME=/root PATH=/usr/sbin:/usr/bin LANG=C.UTF-8 ${http_proxy:+"http_proxy=$http_proxy"} \
    OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo UCX_TLS=self,sm \
    bash -ec "cd /trial/main; ./run.sh; ./test.sh -DPARAREAL_WERROR=ON"' bash "$root"
echo "./run.sh and ./test.sh pass on Debian $release"
