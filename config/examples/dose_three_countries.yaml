# yaml-language-server: $schema=../schema.json
# Figs. 2 and 3 of Meehan et al.: outcomes and allocations against the supply, with near-optimal
# ranges. The r0 values are the paper's. It used contact surveys for China and the United Kingdom,
# so the numbers here, on Prem's matrices, differ from its own.
results: results/examples/dose_three_countries
datasets:
  three_countries:
    source: prem
    year: 2020
    reciprocal: false
    regions: [India, China, United Kingdom]

studies:
  three_countries:
    description: Meehan et al.'s three countries and r0 for COVID-19 in 2020, on Prem's contacts.
    model: dose_allocation
    dataset: three_countries
    r0: {IND: 2.2, CHN: 2.6, GBR: 2.3}
    parameters:
      preset: M1
      imported_share: 0   # the paper's population is closed
      doses: [0, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5, 0.55, 0.6, 0.65, 0.7, 0.8, 0.9, 1]
      near_optimal: 0.01
