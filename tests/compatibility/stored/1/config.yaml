# A config of format version 1, beside the files that it gave. Never edit this folder.
datasets:
  mine:
    source: table
    contacts: contacts.csv
    population: population.csv
    rows: participant
  italy:
    source: prem
    year: 2020
    regions: [Italy]
    age_groups: [0, 20, 60]
studies:
  waning:
    model: waning_sirv
    dataset: mine
    r0: {North: 2.5, South: 2}
    parameters:
      protection: {0-59: 1, 60+: 0.9}
      trajectories: false
    sweep:
      infectious_days: {short: 5, by_age: [7, 7.8]}
  herd:
    model: multigroup_sveir
    dataset: mine
    r0: 2.5
    parameters: {efficacy: 0.9, trajectories: false}
  outbreak:
    model: multi_vaccine_seir
    dataset: mine
    r0: 2.5
    parameters:
      days: 30
      vaccines:
        mrna: {breakthrough: 0.1, vaccinated: {60+: 1000}}
  doses:
    model: dose_allocation
    dataset: italy
    r0: 2.5
    parameters:
      bands: [0, 20, 60]
      modes: [infection]
      objectives: [transmission, deaths]
      doses: [0.4]
    uncertainty:
      draws: 4
      seed: 1
      parameters:
        r0: {distribution: uniform, interval: [2, 3]}
  race:
    model: rollout
    dataset: italy
    r0: 1.8
    parameters:
      bands: [0, 20, 60]
      capacity: 0.01
      days: 60
      objectives: [deaths]
