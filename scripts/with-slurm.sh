#!/usr/bin/env bash
# Runs a command beside a one-node Slurm, which lives in a temporary folder and is gone afterwards.
# It needs Debian's slurm-wlm and munge, and installs them if it runs as root. The one partition is
# `test`, and the node has one make-believe GPU, so that a request for it can be granted. An array
# has at most 4 tasks, so that a small sweep has to be split.
#
#   scripts/with-slurm.sh scripts/check-slurm.sh
set -euo pipefail

[[ $# -gt 0 ]] || {
    echo "usage: $0 COMMAND [ARGUMENT]..." >&2
    exit 2
}
PATH=$PATH:/usr/sbin
if ! hash slurmctld slurmd munged 2>/dev/null; then
    [[ $EUID -eq 0 ]] || {
        echo "error: Slurm is not installed; run: sudo apt-get install slurm-wlm munge" >&2
        exit 2
    }
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends slurm-wlm munge >/dev/null
fi

home=$(mktemp -d)
daemons=()
stop() {
    timeout 10 scancel --user="$(id -un)" 2>/dev/null || true
    kill "${daemons[@]}" 2>/dev/null || true
    wait
    rm -rf "$home"
}
export SLURM_CONF=$home/slurm.conf
trap stop EXIT

# Ports of its own, below those that the system hands out, so that it meets no real cluster's.
port=$((20000 + RANDOM % 10000))
node=$(hostname -s)
# The daemons can keep to one address only if it is the one that the machine's name has.
address=$(getent ahostsv4 "$(hostname)" | awk 'NR == 1 { print $1 }') || true
cat >"$SLURM_CONF" <<END
ClusterName=test
SlurmctldHost=$node(${address:-127.0.0.1})
SlurmctldPort=$port
SlurmdPort=$((port + 1))
${address:+CommunicationParameters=NoCtldInAddrAny,NoInAddrAny}
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
AuthInfo=socket=$home/munge.socket
StateSaveLocation=$home/state
SlurmdSpoolDir=$home/spool
SlurmctldPidFile=$home/slurmctld.pid
SlurmdPidFile=$home/slurmd.pid
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1
MaxArraySize=4
GresTypes=gpu
NodeName=$node NodeAddr=${address:-127.0.0.1} CPUs=$(nproc) RealMemory=4096 Gres=gpu:1
PartitionName=test Nodes=$node Default=YES State=UP
END
echo "Name=gpu File=/dev/null" >"$home/gres.conf"
mkdir "$home/state" "$home/spool"

mungekey --create --keyfile="$home/munge.key"
munged --foreground --force --key-file="$home/munge.key" --socket="$home/munge.socket" \
    --pid-file="$home/munge.pid" --seed-file="$home/munge.seed" >"$home/munge.log" 2>&1 &
daemons+=($!)

# await COMMAND...: waits up to a minute for it to succeed.
await() {
    for _ in {1..120}; do
        ! "$@" || return 0
        sleep 0.5
    done
    echo "error: Slurm did not start; these are its logs" >&2
    tail -n 20 "$home"/*.log >&2
    exit 1
}
# shellcheck disable=SC2317,SC2329 # It is called through await.
is_idle() {
    [[ $(timeout 1 sinfo --noheader --format=%T 2>/dev/null) == idle ]]
}

await test -S "$home/munge.socket"
for daemon in slurmctld slurmd; do
    "$(command -v "$daemon")" -D >"$home/$daemon.log" 2>&1 &
    daemons+=($!)
done
await is_idle
"$@"
