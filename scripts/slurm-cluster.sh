#!/usr/bin/env bash
# Starts a real Slurm with the nodes n1 to n4, runs a command on its login host, and removes it again. Needs root.
#   scripts/slurm-cluster.sh                      a shell
#   scripts/slurm-cluster.sh salloc -N 4 parareal solve --ranks 4
# There, `node-power off|cut|on NODE` kills a node, cuts it off from the network first, or starts it again.
# Lines in SLURM_EXTRA are added to slurm.conf. Every host is a network namespace, and all processes share one PID
# namespace, so no packet leaves the cluster and nothing outlives the command.
set -euo pipefail
nodes=4
cpus=2
project=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
PATH=$PATH:/usr/sbin

cannot() { echo "cannot run the Slurm cluster: $1" >&2 && exit 2; }

if [[ -z "${PARAREAL_SLURM_INSIDE:-}" ]]; then
  ((EUID == 0)) || cannot "it needs root"
  for tool in slurmctld slurmd srun ip; do
    command -v "$tool" >/dev/null || cannot "$tool is missing; run scripts/setup.sh test"
  done
  spaces=(--net --uts --mount --pid --fork --mount-proc)
  unshare "${spaces[@]}" true || cannot "this machine allows no namespaces"
  PARAREAL_SLURM_INSIDE=1 exec setpriv --pdeathsig KILL unshare "${spaces[@]}" --kill-child bash "${BASH_SOURCE[0]}" "$@"
fi
unset PARAREAL_SLURM_INSIDE "${!SLURM_JOB_@}"

# These mounts are private to the cluster, and go with it.
mount -t tmpfs tmpfs /run
mount -t tmpfs tmpfs /dev/shm
home=/run/cluster
mkdir -p "$home"/{bin,state}
printf '127.0.0.1 localhost\n10.78.0.254 login\n' >"$home/hosts"
hostname login
ip link set lo up
ip link add eth0 type bridge || cannot "this kernel has no bridges"
ip address add 10.78.0.254/24 dev eth0
ip link set eth0 up
for ((node = 1; node <= nodes; node++)); do
  ip netns add "n$node"
  ip link add "port-n$node" type veth peer name eth0 netns "n$node" || cannot "this kernel has no veth pairs"
  ip link set "port-n$node" master eth0
  ip -n "n$node" address add "10.78.0.$node/24" dev eth0
  ip -n "n$node" link set lo up
  ip -n "n$node" link set eth0 up
  echo "10.78.0.$node n$node" >>"$home/hosts"
  mkdir -p "$home/n$node"/{spool,tmp}
done
mount --bind "$home/hosts" /etc/hosts

export SLURM_CONF=$home/slurm.conf
cat >"$SLURM_CONF" <<CONF
ClusterName=trial
SlurmctldHost=login
SlurmUser=root
AuthType=auth/none
CredType=cred/none
AuthInfo=cred_expire=5
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
DefMemPerCPU=2000
TaskPlugin=task/affinity
SchedulerParameters=batch_sched_delay=0,sched_interval=1,bf_interval=1,requeue_delay=1
SlurmdParameters=config_overrides
ReturnToService=2
MailProg=/bin/true
StateSaveLocation=$home/state
SlurmctldPidFile=$home/slurmctld.pid
SlurmdSpoolDir=$home/%n/spool
SlurmdPidFile=$home/%n/slurmd.pid
TmpFS=$home/%n/tmp
NodeName=n[1-$nodes] CPUs=$cpus RealMemory=4000
PartitionName=all Nodes=ALL Default=YES
${SLURM_EXTRA:-}
CONF
echo CgroupPlugin=disabled >"$home/cgroup.conf"
[[ "$(slurmd -V)" != *" 22."* ]] || rm "$home/cgroup.conf"

cat >"$home/bin/node-power" <<'POWER'
#!/usr/bin/env bash
set -eu
[[ "$1" != cut ]] || ip link set "port-$2" down
while pids=$(ip netns pids "$2") && [[ -n "$pids" ]]; do kill -KILL $pids 2>/dev/null || true; done
if [[ "$1" == on ]]; then
  ip link set "port-$2" up
  rm -rf "/run/cluster/$2"/{spool/*,slurmd.pid}
  setsid -f nsenter --net="/run/netns/$2" unshare --uts sh -c 'hostname "$0"; exec slurmd -D -c -N "$0"' "$2" \
    </dev/null >>"/run/cluster/$2/log" 2>&1
fi
POWER
chmod +x "$home/bin/node-power"

# The nodes have more CPUs than the machine, so waiting ranks must yield. Open MPI keeps to the cluster's network.
export PATH=$home/bin:${PARAREAL_BUILD:-$project/build}/bin:$PATH
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_mpi_yield_when_idle=1 OMPI_MCA_pml=ob1 \
  OMPI_MCA_btl=self,vader,tcp OMPI_MCA_btl_tcp_if_include=eth0 OMPI_MCA_oob_tcp_if_include=eth0 OMPI_MCA_rtc=^hwloc
setsid -f slurmctld -D </dev/null >"$home/log" 2>&1
for ((node = 1; node <= nodes; node++)); do node-power on "n$node"; done
until [[ "$(sinfo --noheader --states=idle --responding --format=%D 2>/dev/null)" == "$nodes" ]]; do
  ((SECONDS < 60)) || cannot "its nodes did not come up: $(tail -n 5 "$home/log" "$home/n1/log")"
  sleep 0.2
done

(($# > 0)) || set -- bash
"$@" && exit
