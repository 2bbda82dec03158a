# Grid Engine.

submit_job() {
    script=$1 && shift
    # h_vmem limits address space. Without h_stack each thread would reserve all of it as its
    # stack. OpenBLAS and malloc would reserve some for each of the node's cores.
    qsub -terse -V -v OPENBLAS_NUM_THREADS=1,MALLOC_ARENA_MAX=2 -cwd -S /bin/sh -N "$name" \
        -j y -o "$log" -l "h_vmem=${mem_mb}M,h_stack=16M,h_rt=$((60 * minutes))" "$@" "$script"
}

list_jobs() {
    answer=$(qstat -u "$(id -un)") || return
    # A job in an error state, such as Eqw, would wait for ever. Say why, and delete this run's.
    for stuck in $(echo "$answer" | awk '$1 ~ /^[0-9]+$/ && $5 ~ /E/ { print $1 }'); do
        [ ! -e "$records/$stuck.id" ] || { qstat -j "$stuck" | grep '^error'; qdel "$stuck"; } >&2
    done
    echo "$answer" | awk '$1 ~ /^[0-9]+$/ && $5 !~ /E/ { print $1 }'
}

cancel_jobs() { qdel "$@"; }
