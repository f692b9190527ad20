# How far "exact" reaches on the instances that the literature treats with heuristics.
title: Proofs on larger instances
problem: cpmp
timeLimit: 20
threads: 1
instances:
  - stefanello/*.txt
  - p3038/*.dat
  - files: spain737/spain737_*.txt
    options: { distances: spain.grd }
methods: [exact]
