# yaml-language-server: $schema=../schema.json
# A better vaccine or a faster campaign? Fig. 6 and Table 7 of doi:10.1101/2022.07.18.22277763.
results: results/examples/outbreak_efficacy
datasets:
  new_mexico:
    source: table
    population: data/new_mexico/population.csv
    citation: New Mexico Department of Health, in Table 3 of doi:10.1101/2022.07.18.22277763.
    licence: Published figures, reproduced as facts with credit.

studies:
  # The grid of Fig. 6, at the breakthrough factors of Table 7. The multipliers are our choice.
  efficacy_grid:
    model: multi_vaccine_seir
    dataset: new_mexico
    parameters: &new_mexico
      beta: {0-11: 1.155, 12+: 1.5}
      initial_exposed: [1, 1, 1, 1]
      days: 250
      vaccines:
        mrna:
          breakthrough: 1.016e-4
          vaccinated: {5-11: 58548, 12-15: 66352, 16+: 1267124}
          rate: {5-15: 0.001}
        vector:
          breakthrough: 1.016e-4
          vaccinated: {16+: 42069}
    sweep:
      breakthrough:
        "0.036": {vaccines.mrna.breakthrough: 0.036, vaccines.vector.breakthrough: 0.036}
        "0.060": {vaccines.mrna.breakthrough: 0.060, vaccines.vector.breakthrough: 0.060}
        "0.088": {vaccines.mrna.breakthrough: 0.088, vaccines.vector.breakthrough: 0.088}
        "0.128": {vaccines.mrna.breakthrough: 0.128, vaccines.vector.breakthrough: 0.128}
      rate_multiplier: [0, 1, 2, 5, 10]

  # The inverse question of Table 7: which factor leaves this share of the vaccinated uninfected?
  efficacy_target:
    model: multi_vaccine_seir
    dataset: new_mexico
    parameters:
      <<: *new_mexico
      trajectories: false
    sweep:
      target_uninfected_share: [0.8, 0.6, 0.4, 0.2]
