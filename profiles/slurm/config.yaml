# Slurm. Put the site's account and partition in a second profile: see docs/clusters.md.
__use_yte__: true
__definitions__:
  - from subprocess import getoutput

executor: slurm
# Also the number of shards of each study, unless the config sets `shards`.
jobs: 16
# The light steps run where Snakemake does, which is usually a shared login node.
local-cores: 2
# Each retry doubles the memory and the run time, and solves only what is still missing.
retries: 2
# A network file system can take this long to show a file that another node wrote.
latency-wait: 90

# The executor's default, sacct, never sees a job end where Slurm has no accounting database.
slurm-status-command: ?"sacct" if "/slurmdbd" in getoutput("scontrol show config") else "squeue"
slurm-init-seconds-before-status-checks: 10
