#!/bin/sh
# Lives as long as Snakemake, and then cancels the jobs that are left. Snakemake itself cancels
# none if it is killed, or if it is interrupted while it asks for their status.
. "$(dirname "$0")/common.sh"

mkdir -p .snakemake/cluster_jobs
records=$(mktemp -d .snakemake/cluster_jobs/XXXXXX)
trap '' INT HUP
trap 'ended=yes' TERM
# Snakemake passes this line on to the other scripts.
echo "$records"

while [ -z "${ended:-}" ] && kill -0 "$PPID" 2>/dev/null; do
    sleep 1 || true
done
left=$(find "$records" -name '*.id' -exec basename {} .id \;)
[ -z "$left" ] || cancel_jobs $left >&2
rmdir "$records" 2>/dev/null || true
