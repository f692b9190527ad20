# Targets: auto reaches each published value or a better one, and mip proves the optimum of indtrack1.
title: 1/N tracking against the published values
problem: one-over-n
timeLimit: 10
threads: 2
instances:
  - orlib-indtrack/indtrack[1-8].txt
methods:
  - auto
  - iterated-greedy
  - { method: mip, timeLimit: 120 }
