# yaml-language-server: $schema=../schema.json
# The New Mexico outbreak with Prem's contacts for the United States, beside homogeneous mixing.
results: results/examples/outbreak_contacts
datasets:
  united_states:
    source: prem
    year: 2020
    regions: [USA]
    age_groups: [0, 5, 12, 16]

studies:
  contact_outbreak:
    model: multi_vaccine_seir
    dataset: united_states
    description: >-
      New Mexico's R0, vaccine coverage and first cases per head, in the population of the United
      States.
    r0: 14.49 # What the paper's `beta` gives in New Mexico.
    parameters:
      beta: {0-11: 1.155, 12+: 1.5} # With `r0`, only the ratio counts.
      initial_exposed: 640
      vaccines:
        mrna:
          breakthrough: 1.016e-4
          vaccinated_share: {5-11: 0.31, 12-15: 0.595, 16+: 0.754}
          rate: {5-15: 0.001}
        vector:
          breakthrough: 1.016e-4
          vaccinated_share: {16+: 0.025}
    sweep:
      mixing: [contacts, homogeneous]
