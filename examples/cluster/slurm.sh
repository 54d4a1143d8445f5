#!/bin/sh
# Submits a campaign as a Slurm array of shards, and a job that then merges them into OUT/merged.
# Once those have ended, run it again to resume tasks that ran out of time or were cancelled.
#
#   sh slurm.sh OUT SHARDS LEVEL|CAMPAIGN [stress flags…]
#
# It prints the two jobs' ids. OUT/logs has each task's output, and the summary in merge.log.
# The nodes must share this folder and have `node` on the same PATH.
# Slurm's variables win over the lines below: SBATCH_PARTITION=short SBATCH_TIMELIMIT=4:00:00 sh slurm.sh …
# STD_TREES replaces the command: STD_TREES="node /opt/std-trees-sim/dist/cli/main.js" sh slurm.sh …
#
#SBATCH --job-name=std-trees
#SBATCH --cpus-per-task=1
#SBATCH --mem-per-cpu=2G
#SBATCH --time=01:00:00
set -eu

refuse() {
  echo "slurm.sh: $1" >&2
  exit 2
}

# Not npx, which would fetch a package of that name if ours were not installed.
std_trees() {
  if [ -n "${STD_TREES:-}" ]; then exec $STD_TREES "$@"; fi
  exec node "$STD_TREES_MAIN" "$@"
}

# Slurm runs copies of this script, with the job's role before the arguments.
role=submit
case ${1:-} in --as-shard | --as-merge) role=$1 && shift ;; esac
[ $# -ge 3 ] || refuse 'usage: sh slurm.sh OUT SHARDS LEVEL|CAMPAIGN [stress flags…]'
out=$1
shards=$2
shift 2

case $role in
  --as-shard)
    shard=$SLURM_ARRAY_TASK_ID
    std_trees stress --workers "${SLURM_CPUS_PER_TASK:-1}" "$@" --shard "$shard/$shards" --out "$out/shard-$shard"
    ;;
  --as-merge) std_trees report "$out"/shard-* --out "$out/merged" ;;
esac

case $shards in '' | 0* | *[!0-9]*) refuse "SHARDS must be a whole number of 1 or more, not \"$shards\"" ;; esac
if [ -z "${STD_TREES:-}" ]; then
  export STD_TREES_MAIN="$(dirname "$0")/../../dist/cli/main.js"
  [ -f "$STD_TREES_MAIN" ] || STD_TREES_MAIN=node_modules/std-trees-sim/dist/cli/main.js
  [ -f "$STD_TREES_MAIN" ] || refuse 'std-trees-sim is not installed or built here; install it, or set STD_TREES'
fi

# Bad input is refused now, and not by every task after its wait in the queue.
(std_trees stress "$@" --shard "1/$shards" --out "$out/shard-1" --dry-run) >/dev/null

mkdir -p "$out/logs"
logs=$(printf %s "$out/logs" | sed 's/%/%%/g')
array=$(sbatch --parsable --export=ALL --array="1-$shards" --output="$logs/shard-%a.log" \
  "$0" --as-shard "$out" "$shards" "$@")
# A shard exits 1 when flights fail; the verdict on the whole is the merge's.
merge=$(sbatch --parsable --export=ALL --dependency="afterany:${array%%;*}" --output="$logs/merge.log" \
  "$0" --as-merge "$out" "$shards" "$@")
echo "${array%%;*} ${merge%%;*}"
