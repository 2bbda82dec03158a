#!/bin/sh
# Prints running, success or failed for the job with this id.
. "$(dirname "$0")/common.sh"
id=$1
job=$(cat "$records/$id.id")

# A scheduler that does not answer has not lost the job.
if ! unfinished=$(list_jobs) || echo "$unfinished" | grep -qxF "$id"; then
    rm -f "$job.missed"
    echo running
elif [ -e "$job.ok" ]; then
    rm -f "$records/$id.id" "$job" "$job".*
    echo success
elif [ ! -e "$job.missed" ]; then
    # A new job can be missing from one listing, and a new file from one look at a shared disk.
    touch "$job.missed"
    echo running
else
    rm -f "$records/$id.id" "$job" "$job.missed"
    echo "Job $id ended without finishing its work. Its output: $job.log" >&2
    echo failed
fi
