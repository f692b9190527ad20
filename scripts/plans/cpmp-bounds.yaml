# Target: a bound above the published one on every file.
title: Bounds against the published ones
problem: cpmp
timeLimit: 15
threads: 2
instances:
  - p3038/*.dat
  - stefanello/fnl4461_*.txt
methods:
  - bound: auto
