# yaml-language-server: $schema=../schema.json
# One country's next campaign: a supply in doses, hesitancy, an earlier campaign among the old,
# and the planner's own proposal beside the recommended plan.
results: results/examples/dose_plan
datasets:
  kenya:
    source: prem
    regions: [Kenya]

studies:
  plan:
    description: An illustrative campaign. The r0, uptake and earlier coverage are not Kenya's data.
    model: dose_allocation
    dataset: kenya
    r0: 2.0
    parameters:
      modes: [infection]
      objectives: [deaths, life_years_lost, transmission]
      supply: [5000000, 10000000, 20000000, 40000000]
      doses_per_course: 2
      wastage: 0.1
      efficacy: 0.8
      severe_efficacy: 0.95
      prior_immunity: 0.15
      max_uptake: {0-9: 0, 10-39: 0.7, 40+: 0.85}   # no vaccine for children under ten
      already_vaccinated: {50-59: 0.2, 60+: 0.5}
      allocations:
        proposal: {20-49: 0.3, 50+: 0.8}            # coverage to reach, whatever the supply
      near_optimal: 0.01
