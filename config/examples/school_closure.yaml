# yaml-language-server: $schema=../schema.json
# How much less vaccination is needed while schools are shut?
results: results/examples/school_closure

datasets:
  usual:
    source: prem
    regions: &countries [GBR, ITA, KEN, PER]
  schools_shut:
    source: prem
    regions: *countries
    settings: {school: 0}

studies:
  schools_open:
    description: Usual contacts, with an illustrative r0.
    model: waning_sirv
    dataset: usual
    r0: 2.5
    parameters: &disease
      infectious_days: 7
      natural_immunity_days: 364
      vaccine_immunity_days: 364
      trajectories: false

  schools_shut:
    description: The same disease with no contacts at school, and the others unchanged.
    model: waning_sirv
    dataset: schools_shut
    # r0 describes usual contacts. Without this line, transmission would be scaled up until the
    # reduced contacts gave 2.5 again, and the closure would seem to do nothing.
    calibrate_on: usual
    r0: 2.5
    parameters: *disease
