# OpenPBS and PBS Professional. Written from the manual, and not tested on a real scheduler.

submit_job() {
    script=$1 && shift
    answer=$(qsub -V -S /bin/sh -N "$name" -j oe -o "$log" \
        -l "select=1:ncpus=1:mem=${mem_mb}mb" \
        -l "walltime=$(printf %02d:%02d:00 $((minutes / 60)) $((minutes % 60)))" \
        "$@" "$script") || return
    # Commands differ in how much of the server's name they put after the number.
    echo "${answer%%.*}"
}

list_jobs() {
    answer=$(qselect -u "$(id -un)") || return
    for listed in $answer; do echo "${listed%%.*}"; done
}

cancel_jobs() { qdel "$@"; }
