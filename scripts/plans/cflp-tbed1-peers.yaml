# What native HiGHS and SCIP make of the strong compact model in the time of cflp-tbed1.
# The figures are in docs/benchmarks/cflp.md.
title: Open solvers on Avella and Boccia's instances
problem: cflp
timeLimit: 20
threads: 1
instances:
  - set: tbed1
    options: { format: tbed1 }
methods:
  - { method: mip, formulation: strong, solver: [highs-native, scip] }
