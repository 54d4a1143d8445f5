#!/bin/sh
# Flies a campaign as a Slurm array, then merges it. Submit it again to resume tasks that ran out of time.
#
#   job=$(sbatch --parsable slurm.sh)
#   sbatch --dependency=afterany:$job --wrap 'npx std-trees report out/shard-* --out out/merged'
#
#SBATCH --job-name=std-trees
#SBATCH --array=1-8
#SBATCH --cpus-per-task=4
#SBATCH --mem-per-cpu=1G
#SBATCH --time=01:00:00

shards=8 # as in --array; fixed here, so that one task can be submitted again alone
npx std-trees stress ladder --seeds 100 --workers "$SLURM_CPUS_PER_TASK" \
  --shard "$SLURM_ARRAY_TASK_ID/$shards" --out "out/shard-$SLURM_ARRAY_TASK_ID"
