#!/usr/bin/env bash
# Submits a study to Slurm: a job array of shards, and a job that merges them.
set -euo pipefail

usage() {
    cat <<'TEXT'
usage: slurm-submit.sh --shards N --out DIR [SBATCH OPTIONS...] -- STUDY COMMAND...

  slurm-submit.sh --shards 16 --out results/small --time=30 -- small --replications 100
  slurm-submit.sh --shards 64%8 --out results/mine --cpus-per-task=4 -- run mine.toml

N%K runs at most K shards at once. Shards and logs go into DIR.shards, and the merged study
into DIR. Submit the same command again to go on from where it stopped, or add --overwrite
to start afresh.
NETREL names the program, if it is not `netrel` on the PATH.
TEXT
}

refuse() {
    echo "error: $1" >&2
    exit 2
}

shards="" out="" sbatch_options=() overwrite=()
while (($# > 0)) && [[ $1 != -- ]]; do
    case $1 in
        -h | --help) usage && exit ;;
        --shards=*) shards=${1#*=} ;;
        --out=*) out=${1#*=} ;;
        --shards) shards=${2-} && shift ;;
        --out) out=${2-} && shift ;;
        --overwrite) overwrite=(--overwrite) ;;
        -a* | --array*) refuse "the array is set with --shards; leave out $1" ;;
        *) sbatch_options+=("$1") ;;
    esac
    shift || true
done
(($# > 1)) || refuse "no study command follows --; see --help"
shift
[[ $shards =~ ^([1-9][0-9]*)(%[1-9][0-9]*)?$ ]] || refuse "--shards is '$shards'; give a number, such as 16"
count=${BASH_REMATCH[1]} throttle=${BASH_REMATCH[2]}
[[ -n $out ]] || refuse "--out is missing; name the folder for the merged study"
out=$(realpath --canonicalize-missing -- "$out")
netrel=$(command -v "${NETREL:-netrel}") || refuse "netrel is not on the PATH; install it, or set NETREL"
netrel=$(realpath -- "$netrel")
command -v sbatch >/dev/null || refuse "sbatch is not on the PATH; run this on a Slurm login node"

# A shard takes all the CPUs of its task, unless the study command says how many.
study=() threads="--threads \"\${SLURM_CPUS_PER_TASK:-\${SLURM_CPUS_ON_NODE:-1}}\""
for word in "$@"; do
    case $word in
        --overwrite) overwrite=(--overwrite) && continue ;;
        --threads | --threads=*) threads="" ;;
        --out | --out=* | --shard | --shard=* | --dry-run) refuse "this script sets $word; leave it out after --" ;;
    esac
    study+=("$word")
done
study+=(${overwrite[@]+"${overwrite[@]}"})

# A mistake in the study or its folders shows here, not in the queue.
"$netrel" "${study[@]}" --out "$out" --dry-run >&2
"$netrel" "${study[@]}" --out "$out.shards/1" --shard "1/$count" --dry-run >/dev/null
logs=$out.shards/logs
mkdir -p -- "$logs"

# The cluster that the user names, and later the one that took the first job.
on_cluster=() previous=""
for word in ${sbatch_options[@]+"${sbatch_options[@]}"}; do
    case $previous/$word in
        -M/* | --clusters/*) on_cluster=("--clusters=$word") ;;
        */-M?* | */--clusters=*) on_cluster=("$word") ;;
    esac
    previous=$word
done

# An array's indices must stay below MaxArraySize, and its length within max_array_tasks.
most=$count
while IFS='= ' read -r key value; do
    [[ $key == MaxArraySize ]] && value=$((value - 1))
    ((value >= most)) || most=$value
done < <(scontrol ${on_cluster[@]+"${on_cluster[@]}"} show config 2>/dev/null |
    grep -oE '(MaxArraySize *= *|max_array_tasks=)[0-9]+')
((most > 0)) || refuse "this cluster allows no job arrays; run each --shard in a job of your own"

# Reads a job's script, and adds its id to `jobs`. Options given here win over the user's.
jobs=()
submit() {
    local name=$1 log=$2 reply
    shift 2
    if ! reply=$(sbatch --job-name="$name" --output="${logs//%/%%}/$log" \
        ${sbatch_options[@]+"${sbatch_options[@]}"} ${on_cluster[@]+"${on_cluster[@]}"} \
        --parsable --chdir="$PWD" "$@"); then
        ((${#jobs[@]} > 0)) || refuse "sbatch refused the shards, and nothing is queued"
        scancel ${on_cluster[@]+"${on_cluster[@]}"} "${jobs[@]}" ||
            refuse "sbatch refused $name, and job ${jobs[*]} is still queued; cancel it with scancel"
        refuse "sbatch refused $name, so job ${jobs[*]} is cancelled; mend the options, and submit again"
    fi
    jobs+=("${reply%%;*}")
    [[ $reply != *\;* ]] || on_cluster=("--clusters=${reply#*;}")
}

for ((offset = 0; offset < count; offset += most)); do
    options=(--array="1-$((count - offset < most ? count - offset : most))$throttle")
    # Each array is throttled on its own, so throttled ones take turns.
    [[ -z $throttle ]] || ((offset == 0)) || options+=(--dependency="afterany:${jobs[${#jobs[@]} - 1]}")
    log=shard-$offset+%a.log
    submit netrel "${log/-0+/-}" "${options[@]}" <<JOB
#!/usr/bin/env bash
shard=\$(($offset + SLURM_ARRAY_TASK_ID))
exec $(printf '%q ' "$netrel" "${study[@]}") --out $(printf '%q' "$out.shards")/"\$shard" \\
    --shard "\$shard/$count" $threads
JOB
done
arrays=$(IFS=: && echo "${jobs[*]}")
# After any ending, so that a failed shard is named in the log and no job waits for ever.
submit netrel-merge merge.log --dependency="afterany:$arrays" <<JOB
#!/usr/bin/env bash
exec $(printf '%q merge %q' "$netrel" "$out.shards")/{1..$count} --out $(printf '%q' "$out") ${overwrite[*]-}
JOB
echo "submitted shards as job ${arrays//:/,} and their merge as job ${jobs[${#jobs[@]} - 1]}${on_cluster[*]+ with ${on_cluster[*]}}; logs are in $logs"
