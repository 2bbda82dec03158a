# yaml-language-server: $schema=../schema.json
# Immunity wanes and doses are short: how low can each supply bring R, and how sure is that?
results: results/examples/waning_supply
datasets:
  six_countries:
    source: table
    contacts: data/six_countries/contacts.csv
    population: data/six_countries/population.csv
    rows: participant
    citation: Saldaña and Scoglio's Tables 4-5, from POLYMOD and surveys in Peru and Zimbabwe.
    licence: Published figures, reproduced as facts with credit.
studies:
  supply:
    description: Illustrative r0 and vaccine.
    model: waning_sirv
    dataset: six_countries
    regions: [Italy, Peru]
    r0: 2.5
    parameters:
      protection: {0-59: 0.95, 60+: 0.85}
      trajectories: false
    sweep:
      supply: [0.01, 0.02, 0.03, 0.04]  # doses per person per week
      vaccine_immunity_days: [180, 365]

  uncertain:
    description: Illustrative ranges for r0 and for how long the vaccine protects.
    model: waning_sirv
    dataset: six_countries
    regions: [Italy, Peru]
    r0: 2.5
    parameters:
      vaccine_immunity_days: 365
      target_r: 0.9  # a margin, so that the plan holds in more of the draws
    uncertainty:
      draws: 200
      seed: 1
      parameters:
        r0: {distribution: lognormal, interval: [2, 3]}
        vaccine_immunity_days: {distribution: triangular, low: 270, mode: 365, high: 450}
