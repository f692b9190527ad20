# Target: the certified gap stays in the range of the plain instance, which comes first.
title: Matrices, separate sites, per-site capacities and weights
problem: cpmp
timeLimit: 15
threads: 2
instances:
  - generator: clustered
    generate: { n: 1500, p: 100, spread: [0, 0.4] }
  - generator: clustered
    generate: { n: 1500, p: 100 }
    options: { weighted: true }
  - files: ../../instances/customers.csv
    options: { sites: depots.csv, p: 55 }
  - files: spain737/spain737_74_2.txt
    options: { distances: spain.grd }
