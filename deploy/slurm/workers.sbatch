#!/usr/bin/env bash
# `evenload run --slurm N` submits and replaces jobs by itself. This script is for submitting them by hand.
# Each job of the array is a worker. What follows the script's name goes to `evenload worker`:
#
#   sbatch --array=1-50 --cpus-per-task=8 workers.sbatch --join ~/.local/share/evenload/worker.join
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

# As the job's own process, the worker gets the SIGTERM of a pre-emption and hands its tasks back.
exec evenload worker "$@"
