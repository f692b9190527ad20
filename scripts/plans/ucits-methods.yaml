# Target: mip proves the optimum of indtrack1 with 31 holdings.
title: The methods and formulations of Strub and Trautmann (2018)
problem: ucits
timeLimit: 120
instances:
  - files: orlib-indtrack/indtrack1.txt
    options: { holdings: [20, 31] }
  - files: orlib-indtrack/indtrack[46].txt
    options: { holdings: 20 }
methods:
  - { method: mip, formulation: [m-st, m-stpk] }
  - genetic
  - two-stage
