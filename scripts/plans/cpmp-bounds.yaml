# The default bound, beside those of Gnägi and Baumann (2021) and of Lorena and Senne (2004).
# The figures are in docs/benchmarks/cpmp.md.
title: Bounds against the published ones
problem: cpmp
timeLimit: 15
threads: 1
instances:
  - p3038/*.dat
  - stefanello/fnl4461_*.txt
methods:
  - bound: auto
