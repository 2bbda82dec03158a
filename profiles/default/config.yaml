# Snakemake applies this profile to every run, over any --profile and beneath the command line.

# vaxflow holds a lock of its own, which a killed run cannot leave behind.
nolock: true
rerun-incomplete: true
# A build's path holds the hash of its inputs, parameters and code, so the other triggers add nothing.
rerun-triggers: mtime
# One failing region or study does not waste the others' work.
keep-going: true
scheduler: greedy
logger: vaxflow
quiet: [host]
