# What native HiGHS and SCIP make of the strong compact model in the time of cpmp-records, on six of its smaller files.
# The figures are in docs/benchmarks/cpmp.md.
title: Open solvers against the published records
problem: cpmp
timeLimit: 60
threads: 1
instances:
  - stefanello/{lin318_005,lin318_040,lin318_100,ali535_050,u724_075}.txt
  - files: spain737/spain737_74_2.txt
    options: { distances: spain.grd }
methods:
  - { method: mip, formulation: strong, solver: [highs-native, scip] }
