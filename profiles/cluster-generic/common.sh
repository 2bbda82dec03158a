# Loads the scheduler's three functions. The file of another scheduler must define them too:
#   submit_job SCRIPT [FLAG...]  prints the job's id; reads $name, $log, $mem_mb and $minutes
#   list_jobs                    prints the ids of the user's unfinished jobs, one a line,
#                                and fails if the scheduler does not answer
#   cancel_jobs ID...

all_records=.snakemake/cluster_jobs
# This run's own folder, as watch.sh named it.
records=${SNAKEMAKE_CLUSTER_SIDECAR_VARS:-$all_records}

fail() {
    echo "Error: $1" >&2
    exit 1
}

has() { command -v "$1" >/dev/null; }

detected_scheduler() {
    # In this order, because Slurm and Grid Engine also come with a qsub.
    if has sbatch; then echo slurm
    elif has bsub; then echo lsf
    elif has qconf; then echo sge
    elif has qsub; then echo pbs
    else fail "there is no sbatch, bsub or qsub on the PATH. Run this on a cluster's login node."
    fi
}

scheduler=${VAXFLOW_SCHEDULER:-$(detected_scheduler)}
case $scheduler in
    */*) settings=$scheduler ;;
    *) settings=$(dirname "$0")/schedulers/$scheduler.sh ;;
esac
[ -f "$settings" ] ||
    fail "VAXFLOW_SCHEDULER is '$scheduler'. Give pbs, sge, lsf, slurm or the path of a file."
. "$settings"
