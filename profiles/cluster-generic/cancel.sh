#!/bin/sh
# Cancels the jobs with these ids.
set -eu
. "$(dirname "$0")/common.sh"

cancel_jobs "$@"
for id in "$@"; do rm -f "$records/$id.id"; done
