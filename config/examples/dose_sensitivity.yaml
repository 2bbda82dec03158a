# yaml-language-server: $schema=../schema.json
# The sensitivity cases of Meehan et al., with the paper's r0 values on Prem's matrices.
results: results/examples/dose_sensitivity
datasets:
  three_countries:
    source: prem
    year: 2020
    reciprocal: false
    regions: [India, China, United Kingdom]

studies:
  sensitivity:
    description: Meehan et al.'s sensitivity cases for COVID-19 in 2020, on Prem's contacts.
    model: dose_allocation
    dataset: three_countries
    r0: {IND: 2.2, CHN: 2.6, GBR: 2.3}
    parameters:
      preset: M1
      imported_share: 0   # the paper's population is closed
      doses: [0.2, 0.4, 0.6, 0.8]
    sweep:
      scenario:
        baseline: {efficacy: 0.9}
        # Fig. 5, which spreads the United Kingdom's immunity unevenly by age
        prior_immunity: {prior_immunity: 0.25}
        # Figs. S1 and S2
        weaker_from_60: {efficacy: {0-59: 0.9, 60+: 0.45}}
        # Figs. S3 and S4
        efficacy_70: {efficacy: 0.7}
        # Figs. S5 to S8
        subclinical_25: {subclinical_infectiousness: 0.25}
        subclinical_75: {subclinical_infectiousness: 0.75}
        # Figs. S9 and S10
        susceptibility_only: {preset: M2}
        clinical_fraction_only: {preset: M3}
