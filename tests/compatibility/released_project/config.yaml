# A project with the whole results folder that version 0.1.0 wrote, less its report. Never edit it.
datasets:
  mine: {source: table, contacts: contacts.csv, population: population.csv, rows: participant}
studies:
  waning:
    model: waning_sirv
    dataset: mine
    r0: 2.5
    parameters: {curves: false, trajectories: false}
