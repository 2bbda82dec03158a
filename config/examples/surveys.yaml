# yaml-language-server: $schema=../schema.json
# From raw contact diaries to critical vaccination rates, for the six countries of Saldaña and
# Scoglio. The first run downloads three surveys from Zenodo; later runs need no network.
# All three are licensed for non-commercial use only: the report shows their terms.
# `age_ranges` and `missing_contact_age` treat ages as the paper did. Leave them out for new work.
results: results/examples/surveys
datasets:
  polymod:
    source: survey
    doi: 10.5281/zenodo.3874557
    regions: [Belgium, Germany, Italy, Netherlands]
    age_groups: [0, 18, 60]
    max_weight: 3
    age_ranges: midpoint
    missing_contact_age: drop_contact
  peru:
    source: survey
    doi: 10.5281/zenodo.3874805
    age_groups: [0, 18, 60]
    max_weight: 3
    age_ranges: midpoint
    missing_contact_age: drop_contact
  zimbabwe:
    source: survey
    doi: 10.5281/zenodo.3886638
    tables: {hh_common: null, hh_extra: null}  # the record has two of each, and neither is needed
    regions: [Zimbabwe]
    age_groups: [0, 18, 60]
    max_weight: 3
    age_ranges: midpoint
    missing_contact_age: drop_contact
    filter: {studyDay: 1}  # the first of two diary days

studies:
  europe: &study
    description: Contacts from the raw surveys, with an illustrative r0.
    model: waning_sirv
    dataset: polymod
    r0: 2.5
    parameters:
      infectious_days: [7, 7, 7.777777777777778]  # 7 / 0.9 from age 60
      natural_immunity_days: [280, 364, 280]
      vaccine_immunity_days: [280, 364, 280]
  peru:
    <<: *study
    dataset: peru
  zimbabwe:
    <<: *study
    dataset: zimbabwe
