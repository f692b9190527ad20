# Targets: auto finds every optimum in 3 s, and exact proves each in 120 s.
title: OR-Library's graphs
problem: p-median
threads: 2
instances:
  - orlib-pmed/pmed[0-9]*.txt
methods:
  - { method: auto, timeLimit: 3 }
  - { method: exact, timeLimit: 120 }
