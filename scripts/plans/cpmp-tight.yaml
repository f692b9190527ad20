# Demand fills 91% to 100% of the capacity. Target: a feasible solution on every file.
title: Tight capacities
problem: cpmp
timeLimit: 10
threads: 2
instances:
  - cccp/Doni4.dat
  - cccp/X-n*.dat
