# Target: rl11849 in under 1 GB.
title: Large instances
problem: p-median
timeLimit: 30
threads: 2
instances:
  - { files: tsplib/rl11849.tsp, options: { p: [10, 100, 1000] } }
  - { generator: clustered, generate: { n: 100000, groups: 50 }, options: { p: [100, 5000] } }
