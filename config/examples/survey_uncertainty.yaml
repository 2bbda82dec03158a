# yaml-language-server: $schema=../schema.json
# How sure is an allocation? POLYMOD's sampling noise and an uncertain r0, carried to the outcome
# of each strategy. The first run downloads the survey (CC BY-NC 4.0) from Zenodo.
results: results/examples/survey_uncertainty
datasets:
  polymod:
    source: survey
    doi: 10.5281/zenodo.3874557
    regions: [GBR]
    age_groups: [0, 10, 20, 30, 40, 50, 60, 70]
    max_weight: 3
    bootstrap: 200  # at least the study's draws
    seed: 1

studies:
  allocation:
    description: COVID-19 in the United Kingdom, with an illustrative r0 between 2 and 3.
    model: dose_allocation
    dataset: polymod
    r0: 2.5
    parameters:
      modes: [infection]
      objectives: [transmission, deaths]
      doses: [0.2, 0.4, 0.6]
    uncertainty:
      draws: 200
      seed: 1
      parameters:
        r0: {distribution: lognormal, interval: [2, 3]}
