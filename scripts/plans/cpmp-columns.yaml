# Target: at least the bounds of Lorena and Senne (2004), Tables 1 and 5.
title: The column-generation bound
problem: cpmp
timeLimit: 30
threads: 1
instances:
  - set: sjc
  - p3038/*.dat
methods:
  - bound: column-generation
