# Slurm. The profile `slurm` does more; these let the tests run this profile on a real scheduler.

submit_job() {
    script=$1 && shift
    answer=$(sbatch --parsable --export=ALL --job-name="$name" --output="$log" \
        --ntasks=1 --mem="${mem_mb}M" --time="$minutes" "$@" "$script") || return
    echo "${answer%%;*}"
}

list_jobs() { squeue --all --noheader --user="$(id -un)" --format=%i; }

cancel_jobs() { scancel "$@"; }
