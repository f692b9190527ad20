# Targets: a feasible portfolio within 20 s and 1.5 GB, and both heuristics ahead of mip, which solves M-Q.
title: Enhanced tracking of 9,000 stocks
problem: enhanced
timeLimit: 60
threads: 2
options: { window: 104 }
instances:
  - generate: { n: 9000, scenario: [cash, heaviest, lightest] }
methods:
  - auto
  - { method: construction, timeLimit: 20 }
  - local-branching
  - iterated-greedy
  - mip
