# The objective is the simulated mean absolute deviation, which depends on ties and time-outs in 52 decisions.
title: A year of weekly rebalancing, as in Strub and Baumann (2018)
problem: rebalance
timeLimit: 520
instances:
  - files: orlib-indtrack/indtrack[1-5].txt
    options: { simulate: true, objective: [new, val, ret] }
