# Functions that make a fresh Debian in a folder and run commands in it. try-debian.sh and try-packages.sh source this file.
# The packages come from the source that apt already uses.
project=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

cannot() { echo "cannot make a fresh Debian: $1" >&2 && exit 2; }

# make_debian RELEASE [FOLDER] sets `root` to a Debian that has a clone of the last commit in /trial/main.
# A FOLDER is kept, and used again by the next trial. Without one, the Debian is deleted when the script ends.
make_debian() {
  ((EUID == 0)) || cannot "it needs root"
  "$project/scripts/setup.sh" chroot
  if (($# > 1)); then
    root=$(realpath -m "$2")
    [[ ! -e "$root" || -e "$root/.parareal-trial" || -z "$(ls -A "$root")" ]] || cannot "$root holds something else"
    [[ ! -e "$root/etc/os-release" ]] || grep -qx "VERSION_CODENAME=$1" "$root/etc/os-release" || cannot "$root is not Debian $1"
  else
    root=$(mktemp -d)
    trap 'rm -rf --one-file-system "$root"' EXIT
  fi

  if [[ ! -e "$root/.parareal-trial" ]]; then
    local mirror
    mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | sort -u | head -n 1)
    [[ -n "$mirror" ]] || cannot "apt knows no source of Debian's packages; run apt-get update"
    debootstrap --variant=minbase "$1" "$root" "$mirror"
    chmod 755 "$root"
    touch "$root/.parareal-trial"
  fi
  cp -L /etc/hosts /etc/resolv.conf "$root/etc"
  rm -rf --one-file-system "$root/trial"
  git clone --quiet --no-hardlinks "$project" "$root/trial/main"
}

# in_debian COMMANDS runs shell commands there, with a clean environment in which MPI stays on shared memory and loopback.
in_debian() {
  # The mounts exist only in this namespace, and go with it.
  unshare --mount --propagation private bash -ec '
    mount --bind "$1" "$1" # The namespaces in the tests need a root that is a mount point.
    for system in dev proc sys; do mount --rbind "/$system" "$1/$system"; done
    exec chroot "$1" env -i HOME=/root PATH=/usr/sbin:/usr/bin LANG=C.UTF-8 ${http_proxy:+"http_proxy=$http_proxy"} \
      OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo UCX_TLS=self,sm bash -ec "$2"' bash "$root" "$1"
}
