# How far auto ends from the records, its proved gaps and its memory.
# The figures are in docs/benchmarks/cpmp.md.
title: Ten thousand to a hundred thousand points
problem: cpmp
timeLimit: 300
threads: 2
gap: 0.005
seeds: [1, 2, 3]
instances:
  - gb21/*.txt
