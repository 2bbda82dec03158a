# yaml-language-server: $schema=../schema.json
# Influenza returns each winter as immunity wanes. Does it help more to vaccinate children too?
results: results/examples/seasonal_influenza

datasets:
  britain:
    source: prem
    regions: [GBR]
    age_groups: [0, 20, 65]

studies:
  influenza:
    description: Four winters of a strain that is new in the first. The size of the seasons, the
      imports and the campaigns are illustrative.
    model: compartmental
    dataset: britain
    # The median for 2009 in Biggerstaff et al. (2014, doi:10.1186/1471-2334-14-480). Their 1.28
    # for seasonal strains includes the immunity that this model builds up itself.
    r0: 1.46
    parameters:
      compartments: [S, E, I, R, V]
      constants:
        latent_days: 0.8       # an input of the R package fluEvidenceSynthesis
        infectious_days: 1.8   # the same
        immunity_days: 365     # after infection, in the R package daedalus.data; assumed for V too
        efficacy: 0.61         # H1N1pdm09, in Belongia et al. (2016, doi:10.1016/S1473-3099(16)00129-8)
        # 1 at the start of October, and 0 from mid-November to mid-August.
        autumn: max(0, (cos(2 * pi * (day - 30) / 365) - 0.7) / 0.3)
      flows:
        infection: {from: S, to: E, infectious: {I: 1}}
        breakthrough: {from: V, to: E, infectious: {I: 1}, rate: 1 - efficacy}
        imports: {from: S, to: E, rate: 1e-7}
        onset: {from: E, to: I, rate: 1 / latent_days}
        recovery: {from: I, to: R, rate: 1 / infectious_days}
        waning: {from: R, to: S, rate: 1 / immunity_days}
        vaccination: {from: S, to: V, rate: pace * autumn}
        vaccine_waning: {from: V, to: S, rate: 1 / immunity_days}
      # Transmission is highest in mid-January, and r0 is the year's mean.
      contact_scale: 1 + 0.2 * cos(2 * pi * (day - 136) / 365)
      start_date: 2026-09-01
      days: 1460
    sweep:
      campaign:
        from_65: {constants.pace: {0-64: 0, 65+: 0.02}}
        children_too: {constants.pace: {0-19: 0.01, 20-64: 0, 65+: 0.02}}
    uncertainty:
      draws: 50
      parameters:
        # The 95 % interval of Belongia et al. is 0.57 to 0.65.
        constants.efficacy: {distribution: uniform, low: 0.57, high: 0.65}
