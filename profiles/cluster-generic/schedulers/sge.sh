# Grid Engine. Written from the manual, and not tested on a real scheduler.

submit_job() {
    script=$1 && shift
    # h_vmem limits address space, and OpenBLAS would reserve some for each of the node's cores.
    qsub -terse -V -v OPENBLAS_NUM_THREADS=1 -cwd -S /bin/sh -N "$name" -j y -o "$log" \
        -l "h_vmem=${mem_mb}M,h_rt=$((60 * minutes))" "$@" "$script"
}

list_jobs() {
    answer=$(qstat -u "$(id -un)") || return
    # A job in an error state, such as Eqw, would wait for ever.
    echo "$answer" | awk '$1 ~ /^[0-9]+$/ && $5 !~ /E/ { print $1 }'
}

cancel_jobs() { qdel "$@"; }
