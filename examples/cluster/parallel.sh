#!/bin/sh
# Flies a campaign as shards under GNU parallel, then merges them. Run it again to resume.
#
#   sh parallel.sh OUT SHARDS LEVEL|CAMPAIGN [stress flags…]
#
# For several machines that share this folder: PARALLEL="--sshloginfile nodes.txt --workdir $PWD" sh parallel.sh …
out=$1
shards=$2
shift 2
# With these flags npx fetches no package of that name if ours is not installed.
std_trees=${STD_TREES:-npx --offline --no-install std-trees}

# A shard exits 1 when flights fail; the verdict on the whole is the merge's.
seq "$shards" | parallel --quote $std_trees stress "$@" --workers 1 --shard "{}/$shards" --out "$out/shard-{}" >/dev/null
$std_trees report "$out"/shard-* --out "$out/merged"
