# Target: the best-known value on TA and SJC, a mean of at most 0.1% above it on Doni, and below it on p3038.
# Doni2 is left out: its published record is 4.8% below every later result.
title: CCCP against the best-known values
problem: cccp
timeLimit: 60
threads: 2
instances:
  - files: cccp/TA25.dat
    options: { p: 5 }
  - files: [cccp/TA?0.dat, cccp/TA100.dat]
  - set: sjc
  - cccp/Doni[1467].dat
  - set: p3038
