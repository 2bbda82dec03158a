# yaml-language-server: $schema=../schema.json
# The least coverage for herd immunity, with mixing from activity levels and from contact data.
results: results/examples/herd_immunity
datasets:
  risk_groups:
    source: table
    population: data/two_groups/population.csv
    citation: The imaginary populations of Elbasha and Gumel (2021), Fig. 2.
    licence: Published figures, reproduced as facts with credit.
    regions: [case_d]
  by_age:
    source: prem
    year: 2020
    regions: [ITA, KEN]
    age_groups: [0, 5, 20, 40, 60]
studies:
  activity:
    description: An imaginary population, a fifth of which has three times the contacts of the rest.
    model: multigroup_sveir
    dataset: risk_groups
    r0: 2.5
    parameters:
      activity: {group_1: 24, group_2: 8}
      efficacy: 0.9
      max_coverage: 0.95
    sweep:
      within_group_mixing: [0, 0.25, 0.5, 0.75]

  ages:
    description: Illustrative r0 and vaccine.
    model: multigroup_sveir
    dataset: by_age
    r0: 2.5
    parameters:
      efficacy: {0-59: 0.9, 60+: 0.7}
      max_coverage: 0.9
      vaccine_immunity_days: 1825
    uncertainty:
      draws: 100
      seed: 1
      parameters:
        r0: {distribution: lognormal, interval: [2, 3]}
