#!/usr/bin/env bash
# Validates, or solves, on 8 real hosts with rate-limited links, all in network namespaces on this machine. Needs root.
#   scripts/namespace-cluster.sh RATE [OPTION of parareal validate]...
#   scripts/namespace-cluster.sh 100mbit --nodes 300 --payload 270000 --cost-fine 0.2 --cost-coarse 0.01
#   scripts/namespace-cluster.sh 1gbit solve --nodes 2000 --ranks 4 --space-ranks 2
# No packet leaves the namespaces, and the machine's own network is not touched.
set -euo pipefail
hosts=8
parareal=${PARAREAL:-$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)/build/bin/parareal}

cannot() { echo "cannot run the namespace cluster: $1" >&2 && exit 2; }
(($# > 0)) || cannot "give the links' rate, such as 100mbit"
rate=$1
shift
[[ "${1:-}" == solve ]] || set -- validate --ranks "$hosts" --slices "$hosts" "$@"
((EUID == 0)) || cannot "it needs root"
command -v ip tc unshare >/dev/null && command -v tc >/dev/null || cannot "it needs Debian's iproute2"
[[ "$("$parareal" --version)" == *"Open MPI"* ]] || cannot "it needs a parareal built with Open MPI"

prefix="parareal-$$"
scratch=$(mktemp -d)
made=()
clean_up() {
  for space in "${made[@]}"; do
    ip netns pids "$space" | xargs -r kill -KILL 2>/dev/null || true
    ip netns delete "$space"
  done
  rm -rf "$scratch"
}
trap clean_up EXIT
trap 'exit 130' INT TERM

add_space() { ip netns add "$1" && made+=("$1") && ip -n "$1" link set lo up; }

hub="$prefix-hub"
add_space "$hub" || cannot "this machine allows no network namespaces"
ip -n "$hub" link add bridge type bridge || cannot "this kernel has no bridges"
ip -n "$hub" address add 10.77.0.254/24 dev bridge
ip -n "$hub" link set bridge up
for ((host = 1; host <= hosts; host++)); do
  space="$prefix-$host"
  add_space "$space"
  ip -n "$hub" link add "port$host" type veth peer name eth0 netns "$space" || cannot "this kernel has no veth pairs"
  ip -n "$hub" link set "port$host" master bridge up
  ip -n "$space" address add "10.77.0.$host/24" dev eth0
  ip -n "$space" link set eth0 up
  tc -n "$space" qdisc add dev eth0 root tbf rate "$rate" burst 16kb latency 500ms || cannot "tc refuses the rate $rate"
  echo "10.77.0.$host slots=1" >>"$scratch/hosts"
done

# Open MPI calls this in place of ssh. It enters the host's namespace, under a host name of its own.
cat >"$scratch/agent" <<AGENT
#!/bin/sh
host=\${1##*.}
shift
exec ip netns exec "$prefix-\$host" unshare -u sh -c "hostname host-\$host; \$*"
AGENT
chmod +x "$scratch/agent"

ip netns exec "$hub" env OMPI_MCA_plm_rsh_agent="$scratch/agent" OMPI_MCA_plm_rsh_no_tree_spawn=1 OMPI_MCA_pml=ob1 \
  OMPI_MCA_btl=tcp,self OMPI_MCA_rtc=^hwloc OMPI_MCA_orte_default_hostfile="$scratch/hosts" \
  "$parareal" "$@"
