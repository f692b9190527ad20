# How far auto ends from the optima and records, and its proved gaps.
# The figures are in docs/benchmarks/cflp.md.
title: The instances of Yang et al. and of Gadegaard et al.
problem: cflp
timeLimit: 10
threads: 2
instances:
  - set: sscflp-yang
    options: { format: holmberg }
  - set: sscflp-tb4
    options: { format: holmberg }
methods: [auto]
