#!/usr/bin/env bash
# Tests slurm-submit.sh on a real one-node Slurm on loopback, which it installs, starts and stops.
# It needs root on Debian. usage: test-slurm.sh PATH-TO-NETREL
set -euo pipefail

NETREL=$(realpath "${1:?usage: test-slurm.sh PATH-TO-NETREL}")
submit=$(realpath "$(dirname "$0")/slurm-submit.sh")
export NETREL PATH=$PATH:/usr/sbin

if ! command -v slurmctld >/dev/null || ! command -v slurmd >/dev/null || ! command -v sbatch >/dev/null; then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
        slurmctld slurmd slurm-client >/dev/null
fi

work=$(mktemp -d)
daemons=()
stop() {
    local status=$?
    ((status == 0)) || tail -n 20 "$work"/*.log "$work"/*/logs/*.log >&2 || true
    timeout 5 scancel --partition=test 2>/dev/null || true
    kill "${daemons[@]}" 2>/dev/null || true
    wait
    rm -rf "$work"
}
trap stop EXIT

export SLURM_CONF=$work/slurm.conf
mkdir "$work/state" "$work/spool"
cat >"$SLURM_CONF" <<CONF
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=16817
SlurmdPort=16818
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
AuthType=auth/none
CredType=cred/none
ProctrackType=proctrack/pgid
TaskPlugin=task/none
MpiDefault=none
SlurmUser=root
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
ReturnToService=2
MaxArraySize=4
NodeName=node NodeHostname=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=test Nodes=node Default=YES State=UP
CONF
slurmctld -D >"$work/slurmctld.log" 2>&1 &
daemons+=($!)
slurmd -D -N node >"$work/slurmd.log" 2>&1 &
daemons+=($!)

fail() {
    echo "FAILED: $1" >&2
    exit 1
}

# Polls a command for two minutes at most.
await() {
    for _ in {1..240}; do
        "$@" && return
        sleep 0.5
    done
    fail "timed out on $*"
}
node_is_up() { [[ $(sinfo --noheader --format=%t 2>/dev/null) == idle ]]; }
queue_is_empty() { [[ -z $(squeue --noheader) ]]; }

# The columns of runs.csv that hold no time.
untimed() { cut -d, -f1-14,17- "$1/runs.csv"; }

cd "$work"
await node_is_up
out="my study; 100%"
cat >"it's.toml" <<TOML
[[instances]]
nodes = [7, 8]
link_reliability = 0.9
target = 0.95
[[algorithms]]
name = "nce"
[[algorithms]]
name = "nga"
TOML
study=(run "it's.toml" --replications 5)
"$NETREL" "${study[@]}" --out whole >/dev/null 2>&1

echo "a bad study is refused before anything is queued"
! "$submit" --shards 3 --out "$out" -- run missing.toml 2>/dev/null || fail "it was submitted"
queue_is_empty || fail "a job was queued"

echo "sbatch options pass through, and the merge names a shard that never ran"
read -r _ _ _ _ array _ < <("$submit" --shards 3 --out "$out" --hold --comment=passed -- "${study[@]}")
[[ $(squeue --noheader --format=%k | sort -u) == passed ]] || fail "the comment is missing"
scancel "${array}_2"
squeue --noheader --format=%F | sort -u | xargs -n 1 scontrol release
await queue_is_empty
grep -q "shard 2/3 is missing" "$out.shards/logs/merge.log" || fail "the merge did not name the shard"

echo "submitting again reuses the finished shards, and the merge equals the unsharded study"
"$submit" --shards 3%2 --out "$out" -- "${study[@]}"
await queue_is_empty
grep -q "already holds" "$out.shards/logs/shard-1.log" || fail "shard 1 did not resume"
diff <(untimed whole) <(untimed "$out") || fail "the runs differ"
[[ -s $out/report.html ]] || fail "there is no report"

echo "more shards than an array holds replace the study, with the command's own threads"
study+=(--seed 2)
"$NETREL" "${study[@]}" --out whole --overwrite >/dev/null 2>&1
! "$submit" --shards 5 --out "$out" -- "${study[@]}" 2>/dev/null || fail "another study was accepted"
"$submit" --shards 5 --out "$out" -- "${study[@]}" --threads 1 --overwrite
await queue_is_empty
diff <(untimed whole) <(untimed "$out") || fail "the runs differ"

echo "a shard with a node to itself uses all of its CPUs"
# shellcheck disable=SC2016
printf '#!/bin/sh\necho "$*" >>calls\nexec "%s" "$@"\n' "$NETREL" >logged
chmod +x logged
NETREL=./logged "$submit" --shards 1 --out alone --exclusive -- "${study[@]}"
await queue_is_empty
grep -q -- "--shard 1/1 --threads 2" calls || fail "it did not get two threads"

# A stand-in for a second cluster, which takes the shards and refuses the merge.
echo "the merge goes to the shards' cluster, and if it is refused they are cancelled"
mkdir stand-in
cat >stand-in/sbatch <<'SCRIPT'
#!/usr/bin/env bash
echo "${0##*/} $*" >>calls
[[ $* != *netrel-merge* ]] && echo "77;far"
SCRIPT
chmod +x stand-in/sbatch
ln -s sbatch stand-in/scancel
! PATH=$work/stand-in:$PATH "$submit" --shards 2 --out far -- "${study[@]}" >/dev/null 2>said || fail "it went on"
grep -q "job 77 is cancelled" said || fail "the job's id is not given"
grep -q -- "netrel-merge.*--clusters=far.*afterany:77" calls || fail "the merge went elsewhere"
grep -q -- "scancel --clusters=far 77" calls || fail "the shards were not cancelled"
echo "Slurm tests passed"
