# Target: the incremental search is at least 50 times as fast. Both end at the same value after the same moves.
title: Two implementations of one swap search
problem: p-median
timeLimit: 300
threads: 1
instances:
  - { files: tsplib/rl5934.tsp, options: { p: 1000 } }
methods:
  - { method: swap, parameters: { variant: [incremental, whitaker] } }
