# Target: the optimal value on every file.
title: OR-Library and SJC
problem: cpmp
timeLimit: 10
threads: 2
instances:
  - set: orlib-pmedcap
    options: { metric: floor }
  - set: sjc
