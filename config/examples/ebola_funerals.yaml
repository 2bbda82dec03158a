# yaml-language-server: $schema=../schema.json
# Ebola spreads at home, in hospital and at funerals. What does each kind of control achieve?
# The model and its figures are those of Legrand et al. (2007, doi:10.1017/S0950268806007217,
# Tables 3 and 4) for Kikwit in 1995. They give its R0 of 2.7.
results: results/examples/ebola_funerals

datasets:
  kikwit:
    source: table
    population: data/outbreak_places/population.csv
    regions: [Kikwit]

studies:
  ebola:
    description: Kikwit in 1995, after Legrand et al. That control ends 90 % of a route's
      transmission is illustrative.
    model: compartmental
    dataset: kikwit
    parameters:
      compartments: [Susceptible, Exposed, Sick, Hospital, Funeral, Buried, Recovered]
      constants:
        # Days from the onset of illness.
        to_hospital: 5
        to_death: 9.6
        to_recovery: 10
        # These three make 80 % of cases go to hospital, and 81 % die.
        admitted: 0.67
        dying_at_home: 0.8
        dying_in_hospital: 0.8
        # What is left of the transmission by a route.
        unsafe_care: 1
        unsafe_burial: 1
      flows:
        infection:
          from: Susceptible
          to: Exposed
          infectious:
            Sick: 0.588 / 7
            Hospital: unsafe_care * 0.794 / 7
            Funeral: unsafe_burial * 7.653 / 7
        onset: {from: Exposed, to: Sick, rate: 1 / 7}
        admission: {from: Sick, to: Hospital, rate: admitted / to_hospital}
        home_death: {from: Sick, to: Funeral, rate: (1 - admitted) * dying_at_home / to_death}
        recovery: {from: Sick, to: Recovered, rate: (1 - admitted) * (1 - dying_at_home) / to_recovery}
        death: {from: Hospital, to: Funeral, rate: dying_in_hospital / (to_death - to_hospital)}
        discharge:
          {from: Hospital, to: Recovered, rate: (1 - dying_in_hospital) / (to_recovery - to_hospital)}
        burial: {from: Funeral, to: Buried, rate: 1 / 2}
      initial: {Sick: 3}
      start_date: 1995-03-01
      days: 730
      replicates: 1000
      outbreak_sizes: [300, 1000]
    sweep:
      control:
        both:
          constants.unsafe_care: &from_may {schedule: {1995-03-01: 1, 1995-05-04: 0.1}}
          constants.unsafe_burial: *from_may
        safe_burials: {constants.unsafe_burial: *from_may}
        isolation: {constants.unsafe_care: *from_may}
