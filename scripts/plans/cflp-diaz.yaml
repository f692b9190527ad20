# How many optima auto reaches and proves on small files with tight capacities.
# The figures are in docs/benchmarks/cflp.md.
title: Díaz and Fernández's instances
problem: cflp
timeLimit: 10
threads: 1
instances:
  - set: sscflp-diaz
    options: { format: diaz }
methods: [auto]
