# IBM Spectrum LSF 10.1.0.2 or later. Written from the manual, and not tested on a real scheduler.

submit_job() {
    script=$1 && shift
    answer=$(bsub -J "$name" -o "$log" -n 1 -W "$minutes" \
        -M "${mem_mb}MB" -R "rusage[mem=${mem_mb}MB]" "$@" <"$script") || return
    echo "$answer" | sed -n 's/^Job <\([0-9]*\)> is submitted.*/\1/p'
}

list_jobs() {
    if answer=$(bjobs -noheader -o jobid 2>&1); then
        echo "$answer" | awk '{ print $1 }'
    else
        # With LSB_BJOBS_CONSISTENT_EXIT_CODE, bjobs fails when there is nothing to list.
        echo "$answer" | grep -q "No unfinished job" || { echo "$answer" >&2 && false; }
    fi
}

cancel_jobs() { bkill "$@"; }
