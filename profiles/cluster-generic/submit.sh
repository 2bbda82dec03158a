#!/bin/sh
# Submits Snakemake's job script, and prints the job's id.
. "$(dirname "$0")/common.sh"
script=$1

resource() { sed -n "/^# properties = /s/.*\"$1\": \([0-9][0-9]*\).*/\1/p" "$script"; }
quoted() { printf "'%s'" "$(printf %s "$1" | sed "s/'/'\\\\''/g")"; }

mem_mb=$(resource mem_mb)
minutes=$(resource runtime)
[ -n "$mem_mb" ] && [ -n "$minutes" ] || fail "$script must give mem_mb and runtime as numbers."
name=$(basename "$script" .sh)

mkdir -p "$records"
job=$(mktemp "$records/$name.XXXXXX")
log=$job.log
# The job marks its own success, as schedulers forget how a job ended or never record it.
# Grid Engine drops LD_LIBRARY_PATH from the environment, even with -V.
cat >"$job" <<END
#!/bin/sh
${LD_LIBRARY_PATH:+export LD_LIBRARY_PATH=$(quoted "$LD_LIBRARY_PATH")}
cd $(quoted "$PWD") && /bin/sh $(quoted "$script") && touch $job.ok
END

eval "set -- ${VAXFLOW_SUBMIT_FLAGS:-}"
id=$(submit_job "$job" "$@") || { rm "$job" && fail "the scheduler refused $name."; }
case $id in
    "" | *[!0-9A-Za-z._-]*) fail "the scheduler answered '$id', which is not a job's id." ;;
esac
echo "$job" >"$records/$id.id"
echo "$id"
