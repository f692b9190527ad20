# The time and the memory that auto takes to a proved gap of 2%.
# The figures are in docs/benchmarks/cpmp.md.
title: Half a million points, to a proved 2%
problem: cpmp
timeLimit: 120
threads: 2
gap: 0.02
seeds: [1, 2, 3]
instances:
  - generator: clustered
    generate: { n: 500000, p: 1000 }
