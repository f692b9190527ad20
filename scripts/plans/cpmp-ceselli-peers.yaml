# What native HiGHS and SCIP make of the strong compact model, on the first file of each size in cpmp-ceselli.
# The figures are in docs/benchmarks/cpmp-proofs.md.
title: Open solvers on Ceselli and Righini's instances
problem: cpmp
timeLimit: 10
threads: 1
instances:
  - ceselli/*-{1,11,21,31}.txt
methods:
  - { method: mip, formulation: strong, solver: [highs-native, scip] }
