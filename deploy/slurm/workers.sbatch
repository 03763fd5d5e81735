#!/usr/bin/env bash
# A worker for each job of the array. What follows the script's name goes to `evenload worker`:
#
#   sbatch --array=1-50 --cpus-per-task=8 workers.sbatch \
#       --coordinator https://head:7466 --tls-ca head.pem --token-file worker.token
#
#SBATCH --job-name=evenload
#SBATCH --array=1-10
#SBATCH --nodes=1
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=4
#SBATCH --time=04:00:00
#SBATCH --requeue
#SBATCH --output=evenload-%A_%a.log
#SBATCH --open-mode=append
set -euo pipefail

# Longer than a lease, so that the last worker outwaits one that died.
export EVENLOAD_EXIT_WHEN_IDLE=${EVENLOAD_EXIT_WHEN_IDLE:-60s}

# Slurm before 23.02 does not tell a job when it ends.
if [[ -z ${SLURM_JOB_END_TIME:-}${EVENLOAD_WALL_TIME:-} ]]; then
    # One job of an array has the id of the whole array, so its id alone would list them all.
    job=${SLURM_ARRAY_JOB_ID:+${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID}
    left=$(squeue --noheader --format=%L --jobs="${job:-${SLURM_JOB_ID:?submit this script with sbatch}}")
    [[ $left == UNLIMITED ]] || export EVENLOAD_WALL_TIME=$left
fi

# As the job's own process, the worker gets the SIGTERM of a pre-emption and hands its tasks back.
exec evenload worker "$@"
