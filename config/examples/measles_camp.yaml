# yaml-language-server: $schema=../schema.json
# One case of measles reaches a camp of 2,000. How likely is a large outbreak at each coverage?
results: results/examples/measles_camp

datasets:
  camp:
    source: table
    population: data/outbreak_places/population.csv
    regions: [Camp]

studies:
  measles:
    description: An imaginary camp, where everyone mixes at random and nobody has had measles.
    model: compartmental
    dataset: camp
    # The middle of the usual 12 to 18. Guerra et al. (2017, doi:10.1016/S1473-3099(17)30307-9)
    # find that estimates vary more widely.
    r0: 15
    parameters:
      compartments: [S, E, I, R, V]
      constants:
        latent_days: 10      # Table 1 of doi:10.1093/aje/kwy082
        infectious_days: 9   # the same
        efficacy: 0.97       # of two doses, as the US CDC gives it; all-or-nothing
      flows:
        infection: {from: S, to: E, infectious: {I: 1}}
        onset: {from: E, to: I, rate: 1 / latent_days}
        recovery: {from: I, to: R, rate: 1 / infectious_days}
      initial: {I: 1}
      initial_share: {V: coverage * efficacy}
      days: 1095
      replicates: 2000
      outbreak_sizes: [20, 100]
    sweep:
      constants.coverage: [0.8, 0.9, 0.95]
