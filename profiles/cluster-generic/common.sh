# Loads the scheduler's three functions. The file of another scheduler must define them too:
#   submit_job SCRIPT [FLAG...]  prints the job's id; reads $name, $log, $mem_mb and $minutes
#   list_jobs                    prints the ids of the user's unfinished jobs, one a line,
#                                and fails if the scheduler does not answer
#   cancel_jobs ID...
set -eu
fail() { echo "Error: $1" >&2 && exit 1; }

# This run's own folder, as watch.sh named it.
records=${SNAKEMAKE_CLUSTER_SIDECAR_VARS:-.snakemake/cluster_jobs}

has() { command -v "$1" >/dev/null; }
detected() {
    # In this order, because Slurm and Grid Engine also come with a qsub.
    if has sbatch; then echo slurm
    elif has bsub; then echo lsf
    elif has qconf; then echo sge
    elif has qsub; then echo pbs
    else fail "there is no qsub or bsub on the PATH. Run this on a cluster's login node."
    fi
}
scheduler=${VAXFLOW_SCHEDULER:-$(detected)}
case $scheduler in
    pbs | sge | lsf) . "$(dirname "$0")/schedulers/$scheduler.sh" ;;
    */*) . "$scheduler" ;;
    slurm) fail "on Slurm, use the profile slurm. For another scheduler, set VAXFLOW_SCHEDULER." ;;
    *) fail "VAXFLOW_SCHEDULER is '$scheduler'. Give pbs, sge, lsf or a file's path." ;;
esac
