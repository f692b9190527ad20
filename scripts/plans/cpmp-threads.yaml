# Target: on average, two threads reach in 40 s the quality that one thread reaches in 60 s.
title: One thread against two, above 2,000 points
problem: cpmp
instances:
  - stefanello/{pr2392,fnl4461}_*.txt
  - p3038/*.dat
methods:
  - { threads: 1, timeLimit: 60 }
  - { threads: 2, timeLimit: 40 }
