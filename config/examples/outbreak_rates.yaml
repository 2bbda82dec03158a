# yaml-language-server: $schema=../schema.json
# Vaccinate children or adults faster? Fig. 5 and Table 6 of doi:10.1101/2022.07.18.22277763.
results: results/examples/outbreak_rates
datasets:
  new_mexico:
    source: table
    population: data/new_mexico/population.csv
    citation: New Mexico Department of Health, in Table 3 of doi:10.1101/2022.07.18.22277763.
    licence: Published figures, reproduced as facts with credit.

studies:
  # The grid of Fig. 5, at the rates of Table 6.
  rate_grid:
    model: multi_vaccine_seir
    dataset: new_mexico
    parameters: &new_mexico
      beta: {0-11: 1.155, 12+: 1.5}
      initial_exposed: [1, 1, 1, 1]
      days: 250
      trajectories: false
      vaccines:
        mrna:
          breakthrough: 1.016e-4
          vaccinated: {5-11: 58548, 12-15: 66352, 16+: 1267124}
          rate: {0-11: 0.0001, 12+: 0}
        vector:
          breakthrough: 1.016e-4
          vaccinated: {16+: 42069}
    sweep:
      vaccines.mrna.rate.0-11:
        [0.0001, 0.0009, 0.0017, 0.0025, 0.0033, 0.0041, 0.0053, 0.0065, 0.0077, 0.0089, 0.0097]
      vaccines.mrna.rate.12+: [0, 0.0027, 0.0054, 0.009, 0.0144]

  # The inverse question of Table 6: which rate adds 5, 10, ... points to the 18.8 % of children
  # who are vaccinated at the start?
  children_target:
    model: multi_vaccine_seir
    dataset: new_mexico
    parameters:
      <<: *new_mexico
      target_vaccine: mrna
      target_groups: [0-11]
    sweep:
      target_coverage: {from: 0.238, to: 0.688, count: 10}

  # The same from age 12, where 76.8 % are vaccinated at the start.
  adults_target:
    model: multi_vaccine_seir
    dataset: new_mexico
    parameters:
      <<: *new_mexico
      target_vaccine: mrna
      target_groups: [12+]
    sweep:
      target_coverage: {from: 0.818, to: 0.968, count: 4}
