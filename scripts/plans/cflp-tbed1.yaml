# How far auto ends from the records, and its proved gaps.
# The figures are in docs/benchmarks/cflp.md.
title: Avella and Boccia's instances
problem: cflp
timeLimit: 20
threads: 2
seeds: [1, 2, 3]
instances:
  - set: tbed1
    options: { format: tbed1 }
methods: [auto]
