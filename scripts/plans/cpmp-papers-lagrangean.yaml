# Target: the bounds and solutions of Lorena and Senne (2003), Table 3.
title: Lagrangean and surrogate bounds on SJC
problem: cpmp
timeLimit: 60
threads: 1
instances:
  - set: sjc
methods:
  - lorena-senne
  - bound: lagrangean
  - bound: surrogate
