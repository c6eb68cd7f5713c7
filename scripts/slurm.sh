#!/bin/sh
# Runs a pipeline as a Slurm array, and then writes its report. Run it from a folder that all nodes share.
# Usage: slurm.sh PIPELINE SHARDS [OPTIONS FOR SBATCH...]
# Run it again after a failure: finished jobs are in the cache. CASCADES names the binary, if it is not on the PATH.
set -eu
[ $# -ge 2 ] || { echo "usage: $0 PIPELINE SHARDS [OPTIONS FOR SBATCH...]" >&2; exit 2; }
export CASCADES="${CASCADES:-cascades}" PIPELINE="$1" SHARDS="$2"
shift 2

run='exec "$CASCADES" run "$PIPELINE" --threads "$SLURM_CPUS_ON_NODE"'
array=$(sbatch --parsable --array="1-$SHARDS" "$@" --wrap "$run"' --shard "$SLURM_ARRAY_TASK_ID/$SHARDS"')
sbatch --dependency="afterok:${array%%;*}" --kill-on-invalid-dep=yes "$@" --wrap "$run"
