# Grid Engine, PBS or LSF, whichever is on the PATH: see docs/clusters.md.

executor: cluster-generic
# Also the number of shards of each study, unless the config sets `shards`.
jobs: 16
# The light steps run where Snakemake does, which is usually a shared login node.
local-cores: 2
# Each retry doubles the memory and the run time, and solves only what is still missing.
retries: 2
# A network file system can take this long to show a file that another node wrote.
latency-wait: 90

# Snakemake finds these beside this file, as long as they are given no arguments.
cluster-generic-submit-cmd: submit.sh
cluster-generic-status-cmd: status.sh
cluster-generic-sidecar-cmd: watch.sh
# watch.sh cancels the jobs.
cluster-generic-cancel-cmd: "true"
