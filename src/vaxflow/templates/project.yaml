# yaml-language-server: $schema=schema.json
# `vaxflow check` checks this file, and `vaxflow run` brings results/ up to date with it.
# There are more: `vaxflow run config/examples/NAME.yaml` writes results/examples/NAME/.
results: results

datasets:
  # Prem's synthetic contacts with UN populations. Any of 187 countries, by name or ISO code.
  countries:
    source: prem
    regions: [Italy, Kenya, Peru]

  # Tables like those that you would bring.
  six_countries:
    source: table
    contacts: data/six_countries/contacts.csv
    population: data/six_countries/population.csv
    rows: participant
    citation: Saldaña and Scoglio's Tables 4-5, from POLYMOD and surveys in Peru and Zimbabwe.
    licence: Published figures, reproduced as facts with credit.

studies:
  # Who should get a limited number of doses?
  plan:
    model: dose_allocation
    dataset: countries
    description: The R0 of 2.5 is illustrative, not an estimate for any country.
    r0: 2.5
    parameters:
      efficacy: 0.9
      modes: [infection]
      objectives: [transmission, deaths]
      doses: [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7]

  # How fast must we keep vaccinating when immunity wanes?
  waning:
    model: waning_sirv
    dataset: six_countries
    r0: 2.5
    parameters:
      infectious_days: [7, 7, 7.777777777777778]
      natural_immunity_days: [280, 364, 280]
      vaccine_immunity_days: [280, 364, 280]
