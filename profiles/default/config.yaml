# Snakemake applies this profile to every run, over any --profile and beneath the command line.

# vaxflow holds a lock of its own, which a killed run cannot leave behind.
nolock: true
rerun-incomplete: true
# vaxflow decides by content what is out of date, so a change of --cores or of path reruns nothing.
rerun-triggers: mtime
# One failing region or study does not waste the others' work.
keep-going: true
scheduler: greedy
quiet: [host, reason]
