# How far auto ends from the records, and its proved gaps.
# The figures are in docs/benchmarks/cpmp.md.
title: Against the published records
problem: cpmp
timeLimit: 60
threads: 2
seeds: [1, 2, 3]
instances:
  - stefanello/*.txt
  - p3038/*.dat
  - files: spain737/spain737_*.txt
    options: { distances: spain.grd }
