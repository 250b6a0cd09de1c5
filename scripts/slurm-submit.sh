#!/usr/bin/env bash
# Submits a study to Slurm: a job array of shards, and a job that merges them.
set -euo pipefail

usage() {
    cat <<'TEXT'
usage: slurm-submit.sh --shards N --out DIR [SBATCH OPTIONS...] -- STUDY COMMAND...

  slurm-submit.sh --shards 16 --out results/small --time=30 -- small --replications 100
  slurm-submit.sh --shards 64%8 --out results/mine --cpus-per-task=4 -- run mine.toml

N%K runs at most K shards at once. Shards and logs go into DIR.shards, and the merged study
into DIR. Submit the same command again to go on from where it stopped.
NETREL names the program, if it is not `netrel` on the PATH.
TEXT
}

refuse() {
    echo "error: $1" >&2
    exit 2
}

shards="" out="" sbatch_options=()
while (($# > 0)) && [[ $1 != -- ]]; do
    case $1 in
        -h | --help) usage && exit ;;
        --shards=*) shards=${1#*=} ;;
        --out=*) out=${1#*=} ;;
        --shards) shards=${2-} && shift ;;
        --out) out=${2-} && shift ;;
        -a* | --array*) refuse "the array is set with --shards; leave out $1" ;;
        *) sbatch_options+=("$1") ;;
    esac
    shift || true
done
(($# > 1)) || refuse "no study command follows --; see --help"
shift
[[ $shards =~ ^([1-9][0-9]*)(%[1-9][0-9]*)?$ ]] || refuse "--shards is '$shards'; give a number, such as 16"
count=${BASH_REMATCH[1]}
[[ -n $out ]] || refuse "--out is missing; name the folder for the merged study"
out=$(realpath --canonicalize-missing -- "$out")
netrel=$(command -v "${NETREL:-netrel}") || refuse "netrel is not on the PATH; install it, or set NETREL"
netrel=$(realpath -- "$netrel")
command -v sbatch >/dev/null || refuse "sbatch is not on the PATH; run this on a Slurm login node"

# A mistake in the study or its folders shows here, not in the queue.
"$netrel" "$@" --out "$out" --dry-run >&2
"$netrel" "$@" --out "$out.shards/1" --shard "1/$count" --dry-run >/dev/null
logs=$out.shards/logs
mkdir -p -- "$logs"

# Reads a job's script, and prints its id. Options given here win over the user's.
submit() {
    local name=$1 log=$2
    shift 2
    sbatch --job-name="$name" --output="${logs//%/%%}/$log" \
        ${sbatch_options[@]+"${sbatch_options[@]}"} --parsable --chdir="$PWD" "$@" | cut -d';' -f1
}

array=$(submit netrel "shard-%a.log" --array="1-$shards" <<JOB
#!/usr/bin/env bash
exec $(printf '%q ' "$netrel" "$@") --out $(printf '%q' "$out.shards")/"\$SLURM_ARRAY_TASK_ID" \\
    --shard "\$SLURM_ARRAY_TASK_ID/$count" --threads "\${SLURM_CPUS_PER_TASK:-1}"
JOB
)
# After any ending, so that a failed shard is named in the log and no job waits for ever.
merge=$(submit netrel-merge merge.log --dependency="afterany:$array" <<JOB
#!/usr/bin/env bash
exec $(printf '%q merge %q' "$netrel" "$out.shards")/{1..$count} --out $(printf '%q' "$out")
JOB
)
echo "submitted shards as job $array and their merge as job $merge; logs are in $logs"
