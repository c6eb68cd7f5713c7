#!/bin/sh
# Runs a pipeline as a Slurm array, and then writes its report. Run it from a folder that all nodes share.
# --seed, --resamples, --cache and --out go to cascades, --array to the array alone, and other options to sbatch.
# Run it again after a failure: finished jobs are in the cache. CASCADES names the binary, if it is not on the PATH.
set -eu
[ $# -ge 2 ] || { echo "usage: $0 PIPELINE SHARDS [OPTIONS...]" >&2; exit 2; }
binary=$(command -v "${CASCADES:-cascades}") || { echo "$0: cannot find ${CASCADES:-cascades}" >&2; exit 2; }
case $2 in "" | 0* | *[!0-9]*) echo "$0: SHARDS must be a whole number from 1 up, and is $2" >&2; exit 2 ;; esac
case $1 in *.toml) [ -f "$1" ] || { echo "$0: there is no file $1" >&2; exit 2; } ;; esac

# Values are written into the job, since it may inherit no environment.
quoted() { printf "'%s'" "$(printf %s "$1" | sed "s/'/'\\\\''/g")"; }

run="exec $(quoted "$binary") run $(quoted "$1") --threads \"\$SLURM_CPUS_ON_NODE\""
shards=$2 array="1-$2" out=""
shift 2

# Each option is taken off the front, and those for sbatch go to the back.
left=$#
while [ "$left" -gt 0 ]; do
    option=$1
    shift && left=$((left - 1))
    case $option in
    --seed | --resamples | --cache | --out | --array | -a)
        [ "$left" -gt 0 ] || { echo "$0: $option needs a value" >&2; exit 2; }
        option="$option=$1"
        shift && left=$((left - 1))
        ;;
    esac
    case $option in
    --seed=* | --resamples=* | --cache=*) run="$run $(quoted "$option")" ;;
    --out=*) out=" $(quoted "$option")" ;;
    --array=* | -a=*) array=${option#*=} ;;
    -a*) array=${option#-a} ;;
    *) set -- "$@" "$option" ;;
    esac
done

job=$(sbatch --parsable --array="$array" "$@" --wrap "$run --shard \"\$SLURM_ARRAY_TASK_ID\"/$(quoted "$shards")")
sbatch "$@" --dependency="afterok:${job%%;*}" --kill-on-invalid-dep=yes --wrap "$run$out"
