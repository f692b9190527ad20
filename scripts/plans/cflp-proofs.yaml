# How many optima auto reaches and proves.
# The figures are in docs/benchmarks/cflp.md.
title: Holmberg's and OR-Library's instances
problem: cflp
timeLimit: 10
threads: 1
instances:
  - set: sscflp-holmberg
    options: { format: holmberg }
  - set: sscflp-orlib
    options: { format: holmberg }
methods: [auto]
