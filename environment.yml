# From the repository's root: micromamba create -f environment.yml (or conda, or mamba).
# Snakemake is not on conda-forge, so pip brings it, in the versions of the lock file.
name: vaxflow
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - pip
  - pip:
      - --constraint requirements.lock
      - --editable .
