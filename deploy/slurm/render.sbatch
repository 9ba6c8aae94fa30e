#!/bin/bash
# Renders one shard of a sequence for each task of a Slurm job array:
#
#     sbatch --array=0-99 render.sbatch scene.json -o 'out/%04d.png'
#
# The arguments go to `farlight render` as they are. docs/deploy.md is the guide.
#
#SBATCH --job-name=farlight
#SBATCH --output=farlight-%A_%a.log
#SBATCH --open-mode=append
#SBATCH --requeue
set -eu

fail() {
    printf 'render.sbatch: %s\n' "$1" >&2
    exit 2
}

[ $# -gt 0 ] || fail "give the arguments of 'farlight render' after the script's name"
command -v farlight >/dev/null || fail "farlight is not on the PATH of this node"
for argument; do
    case $argument in
    --shard | --shard=*) fail "the shard comes from Slurm: use sbatch --array, not --shard" ;;
    esac
done

# A job that is no array is one shard. An array may start anywhere and take any even step.
task=${SLURM_ARRAY_TASK_ID:-0}
first=${SLURM_ARRAY_TASK_MIN:-0}
last=${SLURM_ARRAY_TASK_MAX:-0}
step=${SLURM_ARRAY_TASK_STEP:-1}
count=${SLURM_ARRAY_TASK_COUNT:-1}
case $task$first$last$step$count in
*[!0-9]*) fail "the SLURM_ARRAY_TASK_ variables must be numbers" ;;
esac
[ $((first + (count - 1) * step)) -eq "$last" ] ||
    fail "the array has gaps, which would lose frames: use a range such as --array=0-$((count - 1))"

# Pictures appear whole or not at all, so a task that is run again does only what is missing.
exec farlight render --shard "$(((task - first) / step))/$count" --skip-existing "$@"
