# How the time to a first solution, the memory and the proved gap grow with the dimensions.
# The figures are in docs/benchmarks/cpmp.md.
title: Many dimensions
problem: cpmp
timeLimit: 60
threads: 2
instances:
  - generator: clustered
    generate: { n: 60000, p: 100, dimension: 784 }
  - generator: clustered
    generate: { n: 12000, p: 10, dimension: 50 }
